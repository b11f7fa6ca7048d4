//! The syntax tree. Its nodes lie in an arena, so no chain of them is too long to print or to drop.

#[derive(Clone, Copy)]
pub struct Id(usize);

pub enum Node<'i> {
    /// A name or a literal, as written.
    Word(&'i str),
    Tuple(Vec<Id>),
    /// A type with its arguments.
    Named(&'i str, Vec<Id>),
    Array(Id),
    FunctionType {
        parameters: Vec<Id>,
        result: Id,
    },
    Parameter {
        pattern: Id,
        ty: Option<Id>,
    },
    Lambda {
        parameters: Vec<Id>,
        body: Id,
    },
    Unary(&'i str, Id),
    Binary(&'i str, Id, Id),
    Cast {
        ty: Id,
        value: Id,
    },
    Call {
        callee: Id,
        arguments: Vec<Id>,
    },
    Instance {
        generic: Id,
        types: Vec<Id>,
    },
    Member(Id, &'i str),
    /// A field with its type, or with its value.
    Field(&'i str, Id),
    New(&'i str, Vec<Id>),
    Let {
        pattern: Id,
        ty: Option<Id>,
        value: Id,
    },
    If {
        condition: Id,
        then: Id,
        otherwise: Option<Id>,
    },
    Return(Option<Id>),
    Block(Vec<Id>),
    Struct {
        name: &'i str,
        generics: Vec<Id>,
        fields: Vec<Id>,
    },
    Function {
        name: &'i str,
        generics: Vec<Id>,
        parameters: Vec<Id>,
        result: Option<Id>,
        body: Id,
    },
}

#[derive(Default)]
pub struct Ast<'i>(Vec<Node<'i>>);

impl<'i> Ast<'i> {
    pub fn add(&mut self, node: Node<'i>) -> Id {
        self.0.push(node);
        Id(self.0.len() - 1)
    }

    /// `(head part …)`
    pub fn show(&self, root: Id) -> String {
        let (mut text, mut pending) = (String::new(), vec![Some(root)]);
        while let Some(next) = pending.pop() {
            let Some(Id(index)) = next else {
                text.push(')');
                continue;
            };
            let (node, (head, parts)) = (&self.0[index], self.0[index].parts());
            text += if text.is_empty() { "" } else { " " };
            if !parts.is_empty() || !matches!(node, Node::Word(_) | Node::Named(..)) {
                text.push('(');
                pending.push(None);
            }
            text += &head;
            pending.extend(parts.into_iter().rev().map(Some));
        }
        text
    }
}

impl Node<'_> {
    fn parts(&self) -> (String, Vec<Id>) {
        let of = |head: &str, parts: &[&[Id]]| (head.to_owned(), parts.concat());
        match self {
            Self::Word(text) => of(text, &[]),
            Self::Tuple(items) => of("tuple", &[items]),
            Self::Named(name, arguments) => of(name, &[arguments]),
            Self::Array(item) => of("array", &[&[*item]]),
            Self::FunctionType { parameters, result } => of("function", &[parameters, &[*result]]),
            Self::Parameter { pattern, ty } => of("parameter", &[&[*pattern], ty.as_slice()]),
            Self::Lambda { parameters, body } => of("lambda", &[parameters, &[*body]]),
            Self::Unary(operator, operand) => of(operator, &[&[*operand]]),
            Self::Binary(operator, left, right) => of(operator, &[&[*left, *right]]),
            Self::Cast { ty, value } => of("cast", &[&[*ty, *value]]),
            Self::Call { callee, arguments } => of("call", &[&[*callee], arguments]),
            Self::Instance { generic, types } => of("instance", &[&[*generic], types]),
            Self::Member(owner, name) => of(&format!(".{name}"), &[&[*owner]]),
            Self::Field(name, content) => of(&format!("{name}:"), &[&[*content]]),
            Self::New(name, fields) => of(&format!("new {name}"), &[fields]),
            Self::Let { pattern, ty, value } => of("let", &[&[*pattern], ty.as_slice(), &[*value]]),
            Self::If { condition, then, otherwise } => {
                of("if", &[&[*condition, *then], otherwise.as_slice()])
            }
            Self::Return(value) => of("return", &[value.as_slice()]),
            Self::Block(statements) => of("block", &[statements]),
            Self::Struct { name, generics, fields } => {
                of(&format!("struct {name}"), &[generics, fields])
            }
            Self::Function { name, generics, parameters, result, body } => {
                of(&format!("fn {name}"), &[generics, parameters, result.as_slice(), &[*body]])
            }
        }
    }
}
