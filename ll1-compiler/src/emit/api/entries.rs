//! What the API functions do.

use super::Service;
use crate::collections::RuleId;
use crate::emit::descent::Descent;
use crate::emit::{Emitter, number, token_set};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// The pieces that the functions of one entry rule are made of.
struct Entry {
    /// For an outside lexer: the statement that takes all its tokens.
    lex: Option<TokenStream>,
    input: TokenStream,
    /// It needs `tables`.
    engine: TokenStream,
    evaluator: TokenStream,
    /// The value that `evaluator` is left with.
    result: TokenStream,
    parser: TokenStream,
    rule: TokenStream,
    outline: TokenStream,
    max_depth: Literal,
}

impl Entry {
    fn check(&self, extent: &TokenStream) -> TokenStream {
        let Self { input, max_depth, outline, .. } = self;
        quote!(rt::check(#input, #max_depth, #outline, #extent))
    }
}

impl Emitter<'_> {
    pub(crate) fn entries(&self, descent: &Descent) -> TokenStream {
        let functions =
            (0..self.grammar.entries.len()).map(|index| self.entry_functions(index, descent));
        quote! {
            pub mod entry {
                use super::{deep, evaluator::Evaluator, outline, rt, rules, scanner, tables, types, user};
                use {rt::{Engine, Errors, Extent, Recovered, Scanner}, tables::TABLES};

                type Cursor<I, R> = rt::Cursor<I, R, outline::Productions>;

                #(#functions)*
            }
        }
    }

    /// Without a text, `src` is the tokens until this has taken them, and then an empty text.
    fn lexing(&self, reach: &TokenStream) -> TokenStream {
        if !self.module.takes_tokens() {
            return quote!(let lexed = user::__lex(src, #reach););
        }
        let owner = if self.names.classifies_by_trait() { quote!(G) } else { quote!(user) };
        quote!(let (lexed, src) = (rt::Lexed::of_tokens(src, #owner::__classify, #reach), "");)
    }

    fn entry(&self, index: usize, rule: RuleId, descent: &Descent) -> Entry {
        let outlook = self.tables.outlooks.get(self.tables.entries[index].index());
        let allowed = token_set(outlook.map_or(0, |outlook| outlook.takes));
        let (lex, input, source, lexed) = match self.module.lexer {
            Some(_) => (
                Some(self.lexing(&quote!(rt::Reach::All))),
                quote!(rt::LexedInput::new(&lexed)),
                quote!(lexed.source()),
                quote!(&lexed),
            ),
            None => (
                None,
                quote!(scanner::Input::new(src, #allowed)),
                quote!(scanner::Code::source(src)),
                quote!(&()),
            ),
        };
        let (address, max_depth) = (
            number(self.tables.entries[index].index()),
            Literal::u32_unsuffixed(self.module.max_depth),
        );
        let (state, borrowed) = match self.module.state {
            Some(_) => (quote!(&mut *state), quote!(&mut *state)),
            None => (quote!(()), quote!(&mut unit)),
        };
        let arena = self.module.ast.arena.map(|_| quote!(, arena));
        let new = if arena.is_some() { quote!(with_arena) } else { quote!(new) };
        let unit = self.module.state.is_none().then(|| quote!(let mut unit = ();));
        let generics = self.names.is_generic().then(|| quote!(::<G>));
        let (name, stack) =
            (&self.functions.names[rule.into()], self.stack_of(&self.grammar.rules[rule].value));
        let (own, stand_in) = (quote!(rules::#name #generics), quote!(deep::#name #generics));
        Entry {
            lex,
            engine: quote!(Engine::new(&tables, #source, rt::Address(#address))),
            evaluator: quote!(#unit let mut evaluator = Evaluator #generics::new(src #arena, #borrowed, #lexed);),
            result: stack
                .map_or(quote!(Some(())), |stack| quote!(evaluator.stacks.#stack.into_last())),
            parser: quote!(rt::Parser::#new(#input, #state, #max_depth #arena)),
            rule: match &descent.is_too_large {
                Some(is_too_large) => {
                    quote!(|p| if #is_too_large { #stand_in(p) } else { #own(p) })
                }
                None => own,
            },
            outline: quote!(outline::#name::<Cursor<_, _>>),
            input,
            max_depth,
        }
    }

    fn entry_functions(&self, index: usize, descent: &Descent) -> TokenStream {
        let rule = self.grammar.entries[index];
        let entry = &self.entry(index, rule, descent);
        let Entry { lex, input, engine, outline, .. } = entry;
        let state = self.names.state_in_parser(self.names.state_lifetime_in_parser().1.as_ref());
        let state = self.module.state.as_ref().map(|_| quote!(, state: &mut #state));
        let ((declared, _), value) = (
            self.names.parser_parameter(),
            self.names.type_in_parser(&self.grammar.rules[rule].value),
        );
        let lexeme = self.grammar.lexeme.as_ref().filter(|_| self.module.takes_tokens());
        let src = lexeme.map_or(quote!(&'i str), |lexeme| {
            let lexeme = self.names.type_in_parser(lexeme);
            quote!(impl IntoIterator<Item = (Result<#lexeme, impl Into<rt::Refusal>>, rt::Range<usize>)>)
        });
        let arena = self.module.ast.arena.map(|_| quote!(, arena: G::__Arena));
        let head = quote!(<'i #declared>(src: #src #arena #state));
        let [parse, recover, prefix, tree, complete, suggest] =
            Service::ALL.map(|service| self.names.entry_function(service.name(), index));
        let (parsing, recovering, starting) =
            (self.parsing(entry, &recover), self.recovering(entry), self.starting(entry, index));
        let without_actions = (!self.module.takes_tokens()).then(|| {
            quote! {
                #[inline]
                pub fn #tree(src: &str) -> rt::Tree<'_, user::__api::tree::Kind> {
                    #lex
                    let tables = TABLES.load();
                    #engine.tree_by(#input, #outline, tables::KINDS)
                }

                #[inline]
                pub fn #complete(src: &str, offset: usize) -> rt::Vec<&'static str> {
                    #lex
                    let tables = TABLES.load();
                    #engine.complete(offset)
                }

                #[inline]
                pub fn #suggest(src: &str, offset: usize) -> rt::Vec<rt::Suggestion<user::__api::tree::Kind>> {
                    #lex
                    let tables = TABLES.load();
                    #engine.suggest(offset, tables::KINDS)
                }
            }
        });
        quote! {
            #[inline]
            pub fn #parse #head -> Result<#value, Errors> { #parsing }

            #[inline]
            pub fn #recover #head -> Recovered<#value> { #lex #recovering }

            #[inline]
            pub fn #prefix #head -> Result<(#value, usize), Errors> { #starting }

            #without_actions
        }
    }

    fn parsing(&self, entry: &Entry, recover: &proc_macro2::Ident) -> TokenStream {
        let Entry { lex, engine, evaluator, parser, rule, .. } = entry;
        let generics = self.names.is_generic().then(|| quote!(::<G>));
        let state = self.module.state.as_ref().map(|_| quote!(, state));
        let arena = self.module.ast.arena.map(|_| quote!(, arena));
        let recovering = quote!(#recover #generics(src #arena #state).into_result());
        // A descent that stops drops the tokens that it holds, and the caller's cannot be made again.
        if self.module.takes_tokens() && self.may_refuse() {
            return recovering;
        }
        // Only a refusal makes the actions after an error worth running.
        let report = if self.may_refuse() {
            quote!(|halt, state| { #lex let tables = TABLES.load(); #evaluator #engine.resume(halt, &mut evaluator) })
        } else {
            quote!(|_, _| { let tables = TABLES.load(); #engine.errors() })
        };
        // Values that are dropped at a syntax error would be missing from the state, and later
        // actions would refuse for no fault of their own.
        let look_first = self.tables.swaying_state.as_ref().map(|_| {
            let check = entry.check(&quote!(Extent::Whole));
            quote! {
                if #check.is_none() {
                    let tables = TABLES.load();
                    if !#engine.is_sound() { return #recovering; }
                }
            }
        });
        quote!(#lex #look_first #parser.run(#rule, #report))
    }

    /// No action may run twice, and a repair may lie far before its error. So the syntax is checked first.
    fn recovering(&self, entry: &Entry) -> TokenStream {
        let Entry { lex, input, engine, evaluator, result, parser, rule, outline, .. } = entry;
        let (check, by_table) =
            (entry.check(&quote!(Extent::Whole)), quote!(engine.recover(&mut evaluator)));
        let sound = quote!(return Recovered { value, errors: rt::Vec::new() });
        let can_repeat = !self.module.takes_tokens()
            && self.grammar.live_productions().all(|(_, it)| it.action().is_none());
        let (shortcut, outcome) = if can_repeat {
            (
                Some(
                    quote!(if let value @ Some(_) = #parser.run(#rule, |_, _| rt::Vec::new()).ok() { #sound; } #lex),
                ),
                by_table,
            )
        } else if self.may_refuse() {
            (
                None,
                quote!(match #check { Some(_) => engine.recover_sound(#input, #outline, &mut evaluator), None => #by_table }),
            )
        } else {
            (
                Some(
                    quote!(if let value @ Some(_) = #check.and_then(|_| #parser.part(#rule)) { #sound; }),
                ),
                by_table,
            )
        };
        quote! {
            #shortcut
            let tables = TABLES.load();
            let engine = #engine;
            #evaluator
            let (errors, has_value) = #outcome;
            Recovered { value: #result.filter(|_| has_value), errors }
        }
    }

    fn starting(&self, entry: &Entry, index: usize) -> TokenStream {
        let Entry { input, engine, evaluator, result, parser, rule, outline, .. } = entry;
        let (check, by_table) =
            (entry.check(&quote!(Extent::Prefix)), quote!(engine.prefix(&mut evaluator)));
        let address = number(self.tables.entries[index].index());
        let lex = self.module.lexer.as_ref().map(|_| {
            let reader = quote!(Engine::reach_of_prefix(&TABLES.load(), rt::Address(#address)));
            self.lexing(&quote!(rt::Reach::Of(&#reader)))
        });
        let (shortcut, outcome) = if self.may_refuse() {
            (
                None,
                quote!(match #check { Some(_) => engine.prefix_sound(#input, #outline, &mut evaluator), None => #by_table }),
            )
        } else {
            (
                Some(
                    quote!(if let Some(found) = #check.and_then(|end| Some((#parser.part(#rule)?, end))) { return Ok(found); }),
                ),
                by_table,
            )
        };
        quote! {
            #lex
            #shortcut
            let tables = TABLES.load();
            let engine = #engine;
            #evaluator
            let end = #outcome?;
            Recovered { value: #result.zip(Some(end)), errors: rt::Vec::new() }.into_result()
        }
    }

    fn may_refuse(&self) -> bool {
        self.grammar.live_productions().any(|(_, it)| self.grammar.may_refuse(it))
    }
}
