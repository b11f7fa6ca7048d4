//! The modules that have none of the user's Rust: that of the rule functions, and that of all the rest.

use super::descent::Descent;
use super::{Emitter, lints, number};
use proc_macro2::TokenStream;
use quote::quote;

impl Emitter<'_> {
    pub(super) fn parser(&self) -> (TokenStream, TokenStream) {
        let descent = self.descent();
        let (entries, outline, evaluator) =
            (self.entries(&descent), self.outline(&descent), self.evaluator());
        let (Descent { rules, stand_ins, .. }, tables) = (descent, self.table_data());
        let scanner = self.module.lexer.is_none().then(|| self.scanner_items());
        let tokens = self.names.tokens.entries().skip(1).map(|(id, name)| {
            let id = number(id.0);
            quote!(pub const #name: Token = #id;)
        });
        let (lints, types) = (lints(), self.names.short_aliases());
        let actions = (!self.names.is_generic()).then(|| {
            quote!(
                use types::Actions as actions;
            )
        });
        let rules = quote! {
            /// A function for each rule.
            #lints
            mod __rules {
                use super::__parser::{deep, scanner, tables::TABLES, token::*};
                use {super as user, super::__rt::{self as rt, Step, Stop}};
                #actions
                #rules
                #types
            }
        };
        let rest = quote! {
            #lints
            mod __parser {
                use {super as user, super::{__rt as rt, __rules as rules}};

                #entries
                #outline
                /// Where the stack runs short, the table-driven parser stands in for a rule function.
                pub mod deep {
                    use super::{evaluator::Stacks, rt::{self, Step, Stop}, rules::*, types, user};
                    #stand_ins
                }
                /// The actions, over one stack of values for each type.
                mod evaluator {
                    use super::{rt::{self, push}, rules::Parser, tables::TABLES, types, user};
                    #actions
                    #evaluator
                }
                pub mod scanner { #scanner }
                pub mod token {
                    pub use super::rt::{END, SKIPPED, UNKNOWN};
                    use super::rt::Token;
                    #(#tokens)*
                }
                #types
                #tables
            }
        };
        (rules, rest)
    }
}
