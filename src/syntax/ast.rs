//! The syntax tree. It borrows names and digits from the source text.

use super::{Op, Span};

#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

#[derive(Debug)]
pub struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind<'a> {
    /// Decimal digits, or others after `0x`, `0o` or `0b`.
    Integer(&'a str),
    /// As written, with any exponent after `e` and any precision after `p`.
    Real(&'a str),
    Text(Box<str>),
    Boolean(bool),
    Name(&'a str),
    /// `_`
    Discard,
    /// `$$`
    ThisFunction,
    /// `$1`, `$2`, ...
    Previous(usize),
    Prefix(Prefix, Box<Expr<'a>>),
    /// Operators of one level, kept flat so that a long sum needs no recursion.
    Chain(Box<Expr<'a>>, Vec<Link<'a>>),
    /// Condition, value if true, value if false.
    Select(Box<[Expr<'a>; 3]>),
    Case(Box<Case<'a, Expr<'a>>>),
    /// Later bindings are visible in earlier ones.
    Where(Box<Expr<'a>>, Vec<Binding<'a>>),
    Call(Box<Expr<'a>>, Box<Arguments<'a>>),
    Index(Box<Expr<'a>>, Vec<Expr<'a>>),
    /// The owner, and an expression for the attribute's name.
    Attribute(Box<Expr<'a>>, Box<Expr<'a>>),
    Collection(Box<Collection<'a>>),
    Quantified(Quantifier, Box<Quantified<'a>>),
    /// `(1,2)(3,4)`, or the inner product `(u,v)`.
    Cycles(Vec<Vec<Expr<'a>>>),
    Function(Box<Function<'a>>),
    Constructor(Box<Constructor<'a>>),
    /// `rec<format | name := value, ...>`
    Record(Box<Expr<'a>>, Vec<(Name<'a>, Expr<'a>)>),
    /// `recformat<name : type, ...>`
    RecordFormat(Vec<(Name<'a>, Option<Expr<'a>>)>),
    /// Magma's syntax for something that we lack, with the error that it gives when it runs.
    Unsupported(&'static str),
    /// A constructor whose inside did not parse. That is a fault only if we have the constructor.
    Unparsed(Name<'a>, Box<super::SyntaxError>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    Negate,
    Not,
    Count,
    Reference,
    Assigned,
    Eval,
    Reduce(Op),
}

#[derive(Debug)]
pub struct Link<'a> {
    pub op: Op,
    pub span: Span,
    pub operand: Expr<'a>,
}

#[derive(Debug)]
pub struct Binding<'a> {
    pub names: Vec<Name<'a>>,
    pub value: Expr<'a>,
}

#[derive(Debug, Default)]
pub struct Arguments<'a> {
    pub positional: Vec<Expr<'a>>,
    pub named: Vec<(Name<'a>, Expr<'a>)>,
}

#[derive(Debug)]
pub struct Case<'a, Body> {
    pub subject: Expr<'a>,
    pub arms: Vec<(Vec<Expr<'a>>, Body)>,
    pub default: Option<Body>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CollectionKind {
    Sequence,
    Set,
    IndexedSet,
    Multiset,
    List,
    Tuple,
}

#[derive(Debug)]
pub struct Collection<'a> {
    pub kind: CollectionKind,
    pub universe: Option<Expr<'a>>,
    pub contents: Contents<'a>,
}

#[derive(Debug)]
pub enum Contents<'a> {
    Listed(Vec<Expr<'a>>),
    Range(Range<'a>),
    Comprehension(Comprehension<'a>),
}

#[derive(Debug)]
pub struct Range<'a> {
    pub first: Expr<'a>,
    pub last: Expr<'a>,
    pub step: Option<Expr<'a>>,
}

#[derive(Debug)]
pub struct Comprehension<'a> {
    pub element: Expr<'a>,
    /// The first runs fastest.
    pub binders: Vec<Binder<'a>>,
    pub filter: Option<Expr<'a>>,
}

/// `x, y in domain` or `i -> x in domain`.
#[derive(Debug)]
pub struct Binder<'a> {
    pub variables: Vec<Variable<'a>>,
    pub domain: Expr<'a>,
}

#[derive(Clone, Copy, Debug)]
pub struct Variable<'a> {
    pub index: Option<Name<'a>>,
    pub name: Name<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Exists,
    ForAll,
    Representative,
    Random,
}

#[derive(Debug)]
pub struct Quantified<'a> {
    pub witnesses: Vec<Name<'a>>,
    pub over: Comprehension<'a>,
}

#[derive(Debug)]
pub struct Function<'a> {
    /// From the `(` to the end, or the inside of `func< >`.
    pub span: Option<Span>,
    pub name: Option<Name<'a>>,
    pub is_procedure: bool,
    pub signature: Signature<'a>,
    pub body: Block<'a>,
}

#[derive(Debug, Default)]
pub struct Signature<'a> {
    pub parameters: Vec<Parameter<'a>>,
    /// With `...`, the last parameter is a list of the remaining arguments.
    pub is_variadic: bool,
    pub named: Vec<(Name<'a>, Expr<'a>)>,
}

#[derive(Debug)]
pub struct Parameter<'a> {
    pub name: Name<'a>,
    pub by_reference: bool,
    pub type_name: Option<TypeName<'a>>,
}

/// `SeqEnum[RngIntElt]` in the heading of an intrinsic. The name `.` stands for any type.
#[derive(Debug)]
pub struct TypeName<'a> {
    pub name: &'a str,
    pub entries: Option<Box<TypeName<'a>>>,
}

/// `name<left | right : named>`. On the left `a -> b` is two entries, on the right a tuple.
#[derive(Debug)]
pub struct Constructor<'a> {
    pub name: Name<'a>,
    pub left: Vec<Expr<'a>>,
    pub right: Option<Vec<Expr<'a>>>,
    /// The right side is made of rules `x :-> e`, each parsed as a function.
    pub has_rules: bool,
    pub named: Vec<(Name<'a>, Expr<'a>)>,
}

pub type Block<'a> = Vec<Statement<'a>>;

#[derive(Debug)]
pub struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind<'a> {
    Empty,
    /// Expressions to print, or the call of a procedure.
    Evaluate(Vec<Expr<'a>>),
    /// The values, and the level after a colon.
    Print(Vec<Expr<'a>>, Option<Name<'a>>),
    Printf(Vec<Expr<'a>>),
    Fprintf(Vec<Expr<'a>>),
    /// `vprint`, `vprintf` and `vtime`: a statement that depends on a verbose flag.
    Verbose {
        flag: Name<'a>,
        level: Option<Expr<'a>>,
        body: Box<Statement<'a>>,
    },
    Assign(Vec<Expr<'a>>, Expr<'a>),
    Update(Expr<'a>, Link<'a>),
    Define(Box<Function<'a>>),
    Intrinsic(Box<Function<'a>>, &'a str),
    If(Vec<(Expr<'a>, Block<'a>)>, Block<'a>),
    Case(Box<Case<'a, Block<'a>>>),
    /// Here the last binder runs fastest.
    For(Vec<Binder<'a>>, Block<'a>),
    /// `for random x in S`
    ForRandom(Name<'a>, Expr<'a>, Block<'a>),
    While(Expr<'a>, Block<'a>),
    Repeat(Block<'a>, Expr<'a>),
    Break(Option<Name<'a>>),
    Continue(Option<Name<'a>>),
    Return(Vec<Expr<'a>>),
    Forward(Vec<Name<'a>>),
    Local(Vec<Name<'a>>),
    Delete(Vec<Expr<'a>>),
    /// `error`, `error if` and `require`: raises the message if the condition has the given value.
    Error(Option<(Expr<'a>, bool)>, Vec<Expr<'a>>),
    /// `requirege` and `requirerange`: a value, its least bound and maybe its greatest.
    RequireRange(Vec<Expr<'a>>),
    Assert(Expr<'a>),
    Try(Block<'a>, Option<Name<'a>>, Block<'a>),
    Time(Box<Statement<'a>>),
    Load(Expr<'a>),
    Import(Expr<'a>, Vec<Name<'a>>),
    Quit(Option<Expr<'a>>),
    Clear,
    /// `read` or `readi`, with its prompt.
    Read {
        target: Name<'a>,
        prompt: Option<Expr<'a>>,
        is_integer: bool,
    },
    /// What a lenient parse has passed over after an error, and the names that it seemed to assign.
    Skipped(Vec<Name<'a>>),
    /// The type, that of its elements, and those that it is a kind of.
    DeclareType(Name<'a>, Option<Name<'a>>, Vec<Name<'a>>),
    DeclareAttributes(Name<'a>, Vec<Name<'a>>),
    /// Any flag may be set, so its declaration has no effect.
    DeclareVerbose,
}
