//! The type of a field. Options, lists, boxes and tuples are seen through, in the user's types too.

use super::AstType;
use crate::collections::{AstId, IdVec};
use crate::grammar::Type;
use crate::grammar::lower::Lowering;
use crate::syntax::rust::{self, Structure};
use proc_macro2::TokenStream;

#[derive(Clone, PartialEq)]
pub(crate) enum Shape {
    Text,
    /// Text that is copied into a `String`.
    Owned,
    /// Whether an option is there.
    Flag,
    Node(AstId),
    Foreign(Foreign),
    Option(Box<Shape>),
    List(Box<Shape>),
    Spanned(Box<Shape>),
    /// A `Box` that the user wrote, and one that the node adds.
    Box(Box<Shape>),
    Boxed(Box<Shape>),
    /// In an arena: what would be a `List`, a `Box` or `Boxed`.
    Slice(Box<Shape>),
    Moved(Box<Shape>),
    Placed(Box<Shape>),
    Tuple(Vec<Shape>),
    /// That of a name which has had its error.
    Unknown,
}

/// Any other type of the user's.
#[derive(Clone)]
pub(crate) struct Foreign {
    /// With its lifetimes spelt out.
    pub tokens: TokenStream,
    /// What each word in it stands for that is a declared type or a rule's parameter.
    pub words: Vec<(String, Shape)>,
}

impl PartialEq for Foreign {
    fn eq(&self, other: &Self) -> bool {
        self.text() == other.text() && self.words == other.words
    }
}

impl Foreign {
    fn text(&self) -> String {
        self.tokens.to_string().replace(' ', "")
    }

    pub fn is_primitive(&self) -> bool {
        rust::PRIMITIVES.contains(&&*self.text())
    }

    /// Whether what it holds is known to lie behind a pointer.
    fn is_indirect(&self) -> bool {
        const HOLDERS: [&str; 7] = ["Vec", "Deque", "Map", "Set", "List", "Heap", "Box"];
        let is_holder = |name: String| {
            matches!(&*name, "Rc" | "Arc" | "Weak") || HOLDERS.iter().any(|it| name.ends_with(it))
        };
        self.text().starts_with(['&', '*']) || rust::type_name(&self.tokens).is_some_and(is_holder)
    }
}

impl Shape {
    fn inner(&self) -> Vec<&Self> {
        match self {
            Self::Option(it)
            | Self::List(it)
            | Self::Spanned(it)
            | Self::Box(it)
            | Self::Boxed(it)
            | Self::Slice(it)
            | Self::Moved(it)
            | Self::Placed(it) => vec![it],
            Self::Tuple(all) => all.iter().collect(),
            Self::Foreign(foreign) => foreign.words.iter().map(|it| &it.1).collect(),
            _ => Vec::new(),
        }
    }

    /// It and all inside it, as far as `enters` allows.
    pub fn within(&self, enters: fn(&Self) -> bool) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let shape = pending.pop()?;
            if enters(shape) {
                pending.extend(shape.inner().into_iter().rev());
            }
            Some(shape)
        })
    }

    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        self.within(|_| true)
    }

    /// Those of its parts that generated code can reach.
    pub fn open_parts(&self) -> impl Iterator<Item = &Self> {
        self.within(|it| !matches!(it, Self::Foreign(_)))
    }

    /// The nodes that lie in its own bytes.
    pub(super) fn inline_nodes(&self) -> impl Iterator<Item = AstId> {
        let is_inline = |shape: &Self| match shape {
            Self::List(_) | Self::Box(_) | Self::Boxed(_) => false,
            Self::Foreign(foreign) => !foreign.is_indirect(),
            _ => true,
        };
        self.within(is_inline)
            .filter_map(|it| if let Self::Node(id) = it { Some(*id) } else { None })
    }

    /// The user's own types in it, which may hold anything and lack any trait.
    pub fn foreign_parts(&self) -> impl Iterator<Item = &Foreign> {
        self.open_parts().filter_map(|it| match it {
            Self::Foreign(foreign) if !foreign.is_primitive() => Some(foreign),
            _ => None,
        })
    }

    /// Makes each text a `String`.
    pub(super) fn own(&mut self) {
        match self {
            Self::Text => *self = Self::Owned,
            Self::Option(it) | Self::List(it) | Self::Spanned(it) | Self::Box(it) => it.own(),
            Self::Tuple(all) => all.iter_mut().for_each(Self::own),
            _ => {}
        }
    }

    /// Makes each list and each box a reference.
    pub(super) fn move_to_arena(&mut self) {
        let moved = |mut inner: Box<Self>| {
            inner.move_to_arena();
            inner
        };
        *self = match std::mem::replace(self, Self::Unknown) {
            Self::List(it) => Self::Slice(moved(it)),
            Self::Box(it) => Self::Moved(moved(it)),
            Self::Boxed(it) => Self::Placed(moved(it)),
            Self::Option(it) => Self::Option(moved(it)),
            Self::Spanned(it) => Self::Spanned(moved(it)),
            Self::Tuple(all) => Self::Tuple(all.into_iter().map(|it| *moved(it.into())).collect()),
            other => other,
        };
    }

    pub fn is_in_arena(&self) -> bool {
        matches!(self, Self::Slice(_) | Self::Moved(_) | Self::Placed(_))
    }

    /// Whether a value needs a change to become a field of this shape.
    pub fn is_converted(&self) -> bool {
        self.open_parts()
            .any(|it| it.is_in_arena() || matches!(it, Self::Owned | Self::Flag | Self::Boxed(_)))
    }

    /// For a message.
    pub(super) fn show(&self, types: &IdVec<AstId, AstType>) -> String {
        let inner = self.inner().iter().map(|it| it.show(types)).collect::<Vec<_>>().join(", ");
        match self {
            Self::Text => "&str".into(),
            Self::Owned => "String".into(),
            Self::Flag => "bool".into(),
            Self::Node(id) => types[*id].name.text.clone(),
            Self::Foreign(foreign) => foreign.text(),
            Self::Option(_) => format!("Option<{inner}>"),
            Self::List(_) => format!("Vec<{inner}>"),
            Self::Spanned(_) => format!("Spanned<{inner}>"),
            Self::Box(_) | Self::Boxed(_) => format!("Box<{inner}>"),
            Self::Slice(_) => format!("&[{inner}]"),
            Self::Moved(_) | Self::Placed(_) => format!("&{inner}"),
            Self::Tuple(_) => format!("({inner})"),
            Self::Unknown => "_".into(),
        }
    }
}

impl Lowering<'_> {
    pub(super) fn shape(&self, value: &Type) -> Shape {
        let inner = |value| Box::new(self.shape(value));
        match value {
            Type::Text => Shape::Text,
            Type::Written(id) => {
                let written = &self.grammar.types[*id];
                let arguments =
                    written.arguments.iter().map(|(name, it)| (name.clone(), self.shape(it)));
                self.written_shape(
                    &rust::with_lifetimes(&written.tokens, "i"),
                    &arguments.collect::<Vec<_>>(),
                )
            }
            Type::Spanned(value) => Shape::Spanned(inner(value)),
            Type::Option(value) => Shape::Option(inner(value)),
            Type::Vec(value) | Type::ArenaVec(value) => Shape::List(inner(value)),
            Type::Tuple(all) => Shape::Tuple(all.iter().map(|it| self.shape(it)).collect()),
            Type::Answer(..) | Type::Unknown => Shape::Unknown,
        }
    }

    fn written_shape(&self, tokens: &TokenStream, arguments: &[(String, Shape)]) -> Shape {
        let meaning = |word: &str| {
            let argument = arguments.iter().find(|it| it.0 == word).map(|it| it.1.clone());
            argument.or_else(|| self.declared.get(word).map(|&id| Shape::Node(id)))
        };
        let text = tokens.to_string().replace(' ', "");
        let path = text.strip_prefix(&format!("{}::", self.module.name.text)).unwrap_or(&text);
        let head = path.split_once('<').filter(|_| path.ends_with('>')).map_or(path, |it| it.0);
        if let Some(shape) = meaning(head) {
            return shape;
        }
        let shape = |tokens: &TokenStream| self.written_shape(tokens, arguments);
        match rust::structure(tokens) {
            _ if text == "&'istr" => Shape::Text,
            Structure::Tuple(all) if all.len() == 1 => shape(&all[0]),
            Structure::Tuple(all) => Shape::Tuple(all.iter().map(shape).collect()),
            Structure::Wrapper(name, inner) if name == "Option" => {
                Shape::Option(shape(&inner).into())
            }
            Structure::Wrapper(name, inner) if name == "Vec" => Shape::List(shape(&inner).into()),
            Structure::Wrapper(name, inner)
                if name == "Spanned" && text.contains("ll1::Spanned") =>
            {
                Shape::Spanned(shape(&inner).into())
            }
            // Any other box may hold what has no size.
            Structure::Wrapper(name, inner)
                if name == "Box" && !matches!(shape(&inner), Shape::Foreign(_)) =>
            {
                Shape::Box(shape(&inner).into())
            }
            _ => {
                let words = rust::free_names(tokens).into_iter();
                let words = words.filter_map(|word| meaning(&word).map(|shape| (word, shape)));
                Shape::Foreign(Foreign { tokens: tokens.clone(), words: words.collect() })
            }
        }
    }
}
