//! Classes of characters that no pattern tells apart. They keep `\w` as cheap as `[a-z]`.

use super::nfa::CharSet;
use crate::collections::{IndexMap, IndexSet};

const END: u32 = char::MAX as u32 + 1;

pub struct Alphabet {
    /// The first character of each range, and the range's class.
    pub(crate) ranges: Vec<(u32, usize)>,
    /// The ASCII characters of each class.
    pub(crate) ascii: Vec<Vec<u8>>,
    /// Whether each class has characters beyond ASCII.
    pub is_wide: Vec<bool>,
    /// The classes that make up each set of the patterns.
    pub(super) classes_of_set: Vec<Vec<usize>>,
}

impl Alphabet {
    pub(super) fn new(sets: &IndexSet<CharSet>) -> Self {
        // Surrogates are no characters, and go with the range before them.
        let bounds = |&(first, last): &(char, char)| {
            [u32::from(first), if last == '\u{d7ff}' { 0xe000 } else { u32::from(last) + 1 }]
        };
        let mut starts = vec![0, 0x80, END];
        for range in sets.iter().flatten() {
            starts.extend(bounds(range));
        }
        starts.sort_unstable();
        starts.dedup();
        let intervals = |set: &CharSet| -> Vec<usize> {
            let index = |bound: u32| starts.partition_point(|&start| start < bound);
            let mut intervals = Vec::new();
            for [first, end] in set.iter().map(bounds) {
                intervals.extend(index(first)..index(end));
            }
            intervals
        };
        let covered: Vec<_> = sets.iter().map(intervals).collect();

        let (mut colours, mut unused) = (vec![0; starts.len() - 1], 1..);
        for intervals in &covered {
            let mut recoloured = IndexMap::default();
            for &interval in intervals {
                colours[interval] = *recoloured
                    .entry(colours[interval])
                    .or_insert_with(|| unused.next().unwrap_or(usize::MAX));
            }
        }
        let mut numbers = IndexSet::default();
        let classes: Vec<_> =
            colours.into_iter().map(|colour| numbers.insert_full(colour).0).collect();

        let mut ranges: Vec<_> = starts.iter().copied().zip(classes.iter().copied()).collect();
        let mut is_wide = vec![false; numbers.len()];
        ranges.iter().filter(|range| range.0 >= 0x80).for_each(|&(_, class)| is_wide[class] = true);
        ranges.dedup_by_key(|range| range.1);
        let classes_of = |intervals: &Vec<usize>| {
            intervals
                .iter()
                .map(|&interval| classes[interval])
                .collect::<IndexSet<_>>()
                .into_iter()
                .collect()
        };
        let mut alphabet = Self {
            ranges,
            ascii: vec![Vec::new(); is_wide.len()],
            is_wide,
            classes_of_set: covered.iter().map(classes_of).collect(),
        };
        for byte in 0..0x80_u8 {
            let class = alphabet.class(byte.into());
            alphabet.ascii[class].push(byte);
        }
        alphabet
    }

    pub(super) fn class(&self, c: char) -> usize {
        self.ranges[self.ranges.partition_point(|range| range.0 <= c.into()) - 1].1
    }

    /// The characters of `class`, in order.
    pub fn chars(&self, class: usize) -> impl Iterator<Item = char> {
        let ends = self.ranges.iter().skip(1).map(|range| range.0).chain([END]);
        self.ranges
            .iter()
            .zip(ends)
            .filter(move |(range, _)| range.1 == class)
            .flat_map(|(range, end)| range.0..end)
            .filter_map(char::from_u32)
    }
}
