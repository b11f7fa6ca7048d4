//! A grammar's tables, loaded when they are first needed. Without `std`, no cell can be shared between
//! threads, so there each parse that needs them loads its own.

use ll1_tables::Tables;

pub struct StoredTables {
    texts: &'static [&'static str],
    lines: &'static [&'static str],
    #[cfg(feature = "std")]
    loaded: std::sync::OnceLock<Tables>,
}

#[cfg(feature = "std")]
pub type Loaded = &'static Tables;
#[cfg(not(feature = "std"))]
pub type Loaded = alloc::boxed::Box<Tables>;

impl StoredTables {
    #[must_use]
    pub const fn new(texts: &'static [&'static str], lines: &'static [&'static str]) -> Self {
        Self {
            texts,
            lines,
            #[cfg(feature = "std")]
            loaded: std::sync::OnceLock::new(),
        }
    }

    #[cfg(feature = "std")]
    pub fn load(&'static self) -> Loaded {
        self.loaded.get_or_init(|| Tables::from_stored(self.texts, self.lines))
    }

    #[cfg(not(feature = "std"))]
    #[must_use]
    pub fn load(&'static self) -> Loaded {
        Tables::from_stored(self.texts, self.lines).into()
    }
}
