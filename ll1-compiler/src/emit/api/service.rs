//! The functions that each entry rule gets.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Service {
    Parse,
    Recover,
    Prefix,
    Tree,
    Complete,
    Suggest,
}

impl Service {
    pub const ALL: [Self; 6] =
        [Self::Parse, Self::Recover, Self::Prefix, Self::Tree, Self::Complete, Self::Suggest];

    /// For all but the first, it is also the name of their module.
    pub fn name(self) -> &'static str {
        ["parse", "recover", "prefix", "tree", "complete", "suggest"][self as usize]
    }

    pub fn runs_actions(self) -> bool {
        matches!(self, Self::Parse | Self::Recover | Self::Prefix)
    }

    pub fn takes_offset(self) -> bool {
        matches!(self, Self::Complete | Self::Suggest)
    }

    /// The doc comment of the function for `rule`, whose input is called `src`.
    pub fn summary(self, src: &str, rule: &str) -> String {
        match self {
            Self::Parse => {
                format!(" Parses all of `{src}` as `{rule}`, or returns every error in it.")
            }
            Self::Recover => {
                format!(" Parses `{src}` as `{rule}`, and keeps what it can despite errors.")
            }
            Self::Prefix => format!(
                " Parses the start of `{src}` as `{rule}`, and gives the offset after its last token."
            ),
            Self::Tree => format!(" The lossless syntax tree of `{src}` as `{rule}`."),
            Self::Complete => format!(
                " The tokens that may come at the byte `offset` of `{src}`, parsed as `{rule}`."
            ),
            Self::Suggest => {
                format!(" What could be typed at the byte `offset` of `{src}`, parsed as `{rule}`.")
            }
        }
    }
}
