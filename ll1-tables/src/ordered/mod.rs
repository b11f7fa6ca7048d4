//! A hash map and a hash set that keep the order of insertion, so that a grammar always gives the same
//! bytes. The compiler and the runtime share them. The standard maps are compiled whole for each key
//! type, which would be an eighth of each user's cold build, and the `indexmap` crate adds to that.

mod chains;
mod map;
mod set;

pub use map::IndexMap;
pub use set::IndexSet;

#[cfg(test)]
mod tests {
    use super::{IndexMap, IndexSet};
    use alloc::vec::Vec;

    fn seeded() -> impl Iterator<Item = u32> {
        let next = |seed: &u32| Some(seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
        core::iter::successors(Some(1), next).map(|seed| seed >> 16).take(5000)
    }

    #[test]
    fn a_set_is_a_list_without_repeats() {
        let (mut set, mut list) = (IndexSet::new(), Vec::new());
        for number in seeded() {
            let item = number % 300;
            let index = list.iter().position(|&it| it == item);
            assert_eq!(set.get_index_of(&item), index);
            if number % 1000 == 0 {
                set.clear();
                list.clear();
            } else if number % 7 == 0 {
                assert_eq!(set.pop(), list.pop());
            } else {
                assert_eq!(set.insert_full(item), (index.unwrap_or(list.len()), index.is_none()));
                list.extend(index.is_none().then_some(item));
            }
            assert_eq!(*set, *list);
        }
    }

    #[test]
    fn a_key_keeps_its_first_place_and_its_last_value() {
        let mut map: IndexMap<_, _> =
            [("b", 1), ("a", 2), ("c", 3), ("b", 4)].into_iter().collect();
        *map.get_or_default("d") += 5;
        map.retain(|&key, _| key != "a");
        assert_eq!((map.get("a"), map[&"c"]), (None, 3));
        map.pop_while(|&value| value > 3);
        assert_eq!(
            (map.get("d"), Vec::from_iter(map.clone())),
            (None, [("b", 4), ("c", 3)].into())
        );
    }
}
