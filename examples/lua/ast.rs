//! The syntax tree. Names, numerals and strings stay as they were written.

/// All expressions of a chunk. They refer to each other by index, so that dropping a sum of a
/// million terms does not recurse a million times.
#[derive(Debug, Default)]
pub struct Exps<'i>(Vec<Exp<'i>>);

#[derive(Clone, Copy, Debug)]
pub struct ExpId(usize);

impl<'i> Exps<'i> {
    pub fn add(&mut self, exp: Exp<'i>) -> ExpId {
        self.0.push(exp);
        ExpId(self.0.len() - 1)
    }
}

impl<'i> std::ops::Index<ExpId> for Exps<'i> {
    type Output = Exp<'i>;

    fn index(&self, id: ExpId) -> &Exp<'i> {
        &self.0[id.0]
    }
}

pub type Block<'i> = Vec<Stat<'i>>;

#[derive(Debug)]
pub enum Stat<'i> {
    Empty,
    Assign(Vec<ExpId>, Vec<ExpId>),
    Call(ExpId),
    Label(&'i str),
    Break,
    Goto(&'i str),
    Do(Block<'i>),
    While(ExpId, Block<'i>),
    Repeat(Block<'i>, ExpId),
    /// The conditions with their blocks, then the `else` block.
    If(Vec<(ExpId, Block<'i>)>, Option<Block<'i>>),
    /// The start, the limit and perhaps the step.
    NumericFor(&'i str, Vec<ExpId>, Block<'i>),
    GenericFor(Vec<&'i str>, Vec<ExpId>, Block<'i>),
    Function(FuncName<'i>, Box<FuncBody<'i>>),
    LocalFunction(&'i str, Box<FuncBody<'i>>),
    /// Each name with its attribute.
    Local(Vec<(&'i str, Option<&'i str>)>, Vec<ExpId>),
    /// Only at the end of a block.
    Return(Vec<ExpId>),
}

#[derive(Debug)]
pub struct FuncName<'i> {
    pub path: Vec<&'i str>,
    pub method: Option<&'i str>,
}

#[derive(Debug)]
pub struct FuncBody<'i> {
    pub parameters: Vec<&'i str>,
    pub is_vararg: bool,
    pub block: Block<'i>,
}

#[derive(Debug)]
pub enum Exp<'i> {
    Nil,
    Bool(bool),
    Numeral(&'i str),
    String(&'i str),
    Vararg,
    Function(Box<FuncBody<'i>>),
    Table(Vec<Field<'i>>),
    Name(&'i str),
    Index(ExpId, ExpId),
    Member(ExpId, &'i str),
    Call(ExpId, Vec<ExpId>),
    MethodCall(ExpId, &'i str, Vec<ExpId>),
    /// Parentheses cut a call's results down to one.
    Paren(ExpId),
    Unary(&'i str, ExpId),
    Binary(ExpId, &'i str, ExpId),
}

#[derive(Debug)]
pub enum Field<'i> {
    Indexed(ExpId, ExpId),
    Named(&'i str, ExpId),
    Positional(ExpId),
}
