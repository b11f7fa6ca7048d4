//! Python 3.11, by the chapters of its language reference. The variants have the names of Python's `ast` module.

use crate::checks;

ll1::grammar! {
    #[ast(visit)]
    #[indentation(NEWLINE, INDENT, DEDENT, except("(" ")", "[" "]", "{" "}"))]
    pub mod python;
    use crate::tokens::tokens;

    pub file_input: struct Module = body:statement*;

    // Compound statements

    #[label("a statement")]
    statement: enum = simple_statements => Line | compound_statement;
    simple_statements: Vec<Simple<'i>> = all:simple_statement ++ ";" ";"? NEWLINE => { all };
    suite: Vec<Statement<'i>> = line:simple_statements => { vec![Statement::Line(line)] }
                              | NEWLINE INDENT all:statement+ DEDENT => { all };

    compound_statement: enum Statement =
          "if" first:branch more:("elif" branch)* orelse:else_clause?                                    => If
        | "while" branch orelse:else_clause?                                                             => While
        | is_async:"async"? "for" target:target_list "in" iter:starred_list ":" body:suite
              orelse:else_clause?                                                                        => For
        | "try" ":" body:suite handlers:handler+ orelse:else_clause? finalbody:finally_clause?           => Try
        | "try" ":" body:suite handlers:star_handler+ orelse:else_clause? finalbody:finally_clause?      => TryStar
        | "try" ":" body:suite finalbody:finally_clause                                                  => TryFinally
        | is_async:"async"? "with" items:with_items body:suite                                           => With
        | #[prefer(NEWLINE)] "match" subject ":" NEWLINE INDENT cases:case_block+ DEDENT                 => Match
        | decorators:decorator* is_async:"async"? "def" name:identifier "(" parameters ")"
              returns:["->" expression] ":" body:suite                                                   => FunctionDef
        | decorators:decorator* "class" name:identifier bases:["(" arguments ")"] ":" body:suite         => ClassDef;

    branch: struct = test:assignment_expression ":" body:suite;
    else_clause: Vec<Statement<'i>> = "else" ":" suite;
    finally_clause: Vec<Statement<'i>> = "finally" ":" suite;
    handler: struct = "except" caught? ":" body:suite;
    star_handler: struct = "except" "*" caught ":" body:suite;
    caught: struct = kind:expression name:["as" identifier];
    with_items: Vec<WithItem<'i>> = #[prefer] "(" all:with_item ++ "," ","? ")" ":" => { all }
                                  | all:with_item ++ "," ":" => { all };
    with_item: struct = context:expression target:["as" target];
    decorator: Expr<'i> = e:("@" assignment_expression) NEWLINE => { e };

    parameters: Vec<Parameter<'i>> = all:list<parameter<annotation, star_annotation>> =>? { checks::parameters(all) };
    parameter<A, S>: enum Parameter = name:identifier annotation:A default:["=" expression] => Named
                                    | "/"                                                   => Slash
                                    | "*"                                                   => Star
                                    | "*" name:identifier annotation:S                      => Rest
                                    | "**" name:identifier annotation:A                     => Keywords;
    annotation: Option<Expr<'i>> = [":" expression];
    star_annotation: Option<Expr<'i>> = [":" starred_expression];
    no_annotation: Option<Expr<'i>> = => { None };

    // Patterns

    subject: enum Expr = assignment_expression | tuple<starred_item>;
    case_block: struct = "case" patterns guard:["if" assignment_expression] ":" body:suite;
    patterns: enum Pattern = pattern | tuple<maybe_star_pattern> => Sequence;
    #[label("a pattern")]
    pattern: enum = or_pattern | pattern:or_pattern "as" name:identifier => As;
    or_pattern: enum Pattern = closed_pattern | first:closed_pattern rest:("|" closed_pattern)+ => Or;
    closed_pattern: enum Pattern = literal_pattern                                             => Value
                                 | attribute_name                                              => Value
                                 | ("None" | "True" | "False")                                 => Singleton
                                 | identifier                                                  => Capture
                                 | "(" pattern ")"
                                 | "(" all:tuple<maybe_star_pattern>? ")" => { Pattern::Sequence(all.unwrap_or_default()) }
                                 | "[" list<maybe_star_pattern> "]"                            => Sequence
                                 | "{" list<key_value_pattern> "}"                             => Mapping
                                 | class:dotted_name "(" arguments:list<pattern_argument> ")"  => Class;
    maybe_star_pattern: enum Pattern = "*" identifier => Star | pattern;
    key_value_pattern: enum = key:(literal_pattern | attribute_name | singleton) ":" pattern => Pair
                            | "**" identifier                                                => Rest;
    pattern_argument: enum = pattern => Positional | name:identifier "=" pattern => Keyword;
    literal_pattern: enum Expr = signed_number | left:signed_number op:("+" | "-") right:number => BinOp | strings;
    signed_number: enum Expr = number | op:"-" operand:number => UnaryOp;
    attribute_name: enum Expr = value:dotted_name "." attr:identifier => Attribute;
    dotted_name: enum Expr = identifier => Name | attribute_name;

    // Simple statements

    simple_statement: enum Simple =
          right_side                                                                      => Expr
        | targets:assigned+ value:right_side                                              => Assign
        | target:single_target op:augmented value:right_side                              => AugAssign
        | target:single_target ":" annotation:expression value:["=" right_side]           => AnnAssign
        | "assert" test:expression message:["," expression]                               => Assert
        | "pass"
        | "del" targets:deleted ++ "," ","?                                               => Delete
        | "return" starred_list?                                                          => Return
        | "raise" [expression ["from" expression]]                                        => Raise
        | "break"
        | "continue"
        | "import" alias<module> ++ ","                                                   => Import
        | "from" module:relative_module "import" names:imported                           => ImportFrom
        | "global" identifier ++ ","                                                      => Global
        | "nonlocal" identifier ++ ","                                                    => Nonlocal;

    right_side: enum Expr = starred_list | yield_expression;
    augmented: &'i str = "+=" | "-=" | "*=" | "@=" | "/=" | "//=" | "%=" | "**=" | ">>=" | "<<=" | "&=" | "^=" | "|=";
    module: Vec<&'i str> = identifier ++ ".";
    relative_module: struct = dots:("." | "...")* module:module | dots:("." | "...")+ => { RelativeModule { dots, module: Vec::new() } };
    alias<X>: struct = name:X asname:["as" identifier];
    imported: Option<Vec<AliasIdentifier<'i>>> = all:alias<identifier> ++ ","               => { Some(all) }
                                               | "(" all:alias<identifier> ++ "," ","? ")"  => { Some(all) }
                                               | "*"                                        => { None };

    // A target reads as an expression up to the sign after it, so it is one, and is then checked.
    assigned: Expr<'i>      = e:starred_list "=" =>? { checks::target(e, "assign to") };
    single_target: Expr<'i> = e:starred_list     =>? { checks::single_target(e) };
    deleted: Expr<'i>       = e:primary          =>? { checks::target(e, "delete") };
    target: Expr<'i>        = e:starred_primary  =>? { checks::target(e, "assign to") };
    starred_primary: enum Expr = "*" primary => Starred | primary;
    target_list: enum Expr = target | tuple<target>;

    // Expressions

    starred_list: enum Expr = starred_expression | tuple<starred_expression>;
    starred_expression: enum Expr = "*" arithmetic => Starred | expression;
    starred_item: enum Expr = "*" arithmetic => Starred | assignment_expression;
    yield_expression: enum Expr = "yield" starred_list? => Yield | "yield" "from" expression => YieldFrom;
    assignment_expression: enum Expr = target:identifier ":=" value:expression => NamedExpr | expression;

    #[label("an expression")]
    expression: enum Expr = or_test
                          | body:or_test "if" test:or_test "else" orelse:expression => IfExp
                          | "lambda" parameters:lambda_parameters ":" body:expression => Lambda;
    lambda_parameters: Vec<Parameter<'i>> =
        all:list<parameter<no_annotation, no_annotation>> =>? { checks::parameters(all) };

    or_test: enum Expr    = and_test | first:and_test op:"or" rest:and_test ++ "or" => BoolOp;
    and_test: enum Expr   = not_test | first:not_test op:"and" rest:not_test ++ "and" => BoolOp;
    not_test: enum Expr   = comparison | op:"not" operand:not_test => UnaryOp;
    comparison: enum Expr = arithmetic | left:arithmetic rest:(comparator arithmetic)+ => Compare;
    comparator: enum = "<" => Lt | ">" => Gt | "==" => Eq | ">=" => GtE | "<=" => LtE | "!=" => NotEq
                     | "is" | "is" "not" => IsNot | "in" | "not" "in" => NotIn;

    #[label("an operand")]
    arithmetic: enum Expr = #[left(1)]   left:arithmetic op:"|"                            right:arithmetic => BinOp
                          | #[left(2)]   left:arithmetic op:"^"                            right:arithmetic => BinOp
                          | #[left(3)]   left:arithmetic op:"&"                            right:arithmetic => BinOp
                          | #[left(4)]   left:arithmetic op:("<<" | ">>")                  right:arithmetic => BinOp
                          | #[left(5)]   left:arithmetic op:("+" | "-")                    right:arithmetic => BinOp
                          | #[left(6)]   left:arithmetic op:("*" | "@" | "/" | "//" | "%") right:arithmetic => BinOp
                          | #[prefix(7)] op:("+" | "-" | "~") operand:arithmetic                            => UnaryOp
                          | #[right(8)]  left:arithmetic op:"**"                           right:arithmetic => BinOp
                          | "await" primary => Await
                          | primary;

    primary: enum Expr = atom
                       | value:primary "." attr:identifier                     => Attribute
                       | value:primary "[" slice:slice_list "]"                => Subscript
                       | function:primary arguments:call_arguments             => Call;

    slice_list: enum Expr = slice | tuple<slice_item> | only:unpacked => { Expr::Tuple(vec![only]) };
    slice_item: enum Expr = slice | unpacked;
    slice: enum Expr = assignment_expression | lower:expression? ":" upper:expression? step:[":" expression?] => Slice;
    unpacked: enum Expr = "*" expression => Starred;

    call_arguments: Vec<Argument<'i>> = "(" arguments ")" | only:generator => { vec![Argument::Positional(only)] };
    arguments: Vec<Argument<'i>> = all:list<argument> =>? { checks::arguments(all) };
    argument: enum = assignment_expression                  => Positional
                   | unpacked                               => Positional
                   | name:identifier "=" value:expression   => Keyword
                   | "**" expression                        => Keywords;

    atom: enum Expr = identifier => Name
                    | number | strings | singleton | "..."                           => { Expr::Constant("...") }
                    | "(" (assignment_expression | yield_expression) ")"
                    | "(" all:tuple<starred_item>? ")"                               => { Expr::Tuple(all.unwrap_or_default()) }
                    | generator
                    | "[" list<starred_item> "]"                                     => List
                    | "[" element:assignment_expression clauses:comp_for+ "]"        => ListComp
                    | "{" starred_item ++ "," ","? "}"                               => Set
                    | "{" element:assignment_expression clauses:comp_for+ "}"        => SetComp
                    | "{" list<dict_item> "}"                                        => Dict
                    | "{" key:expression ":" value:expression clauses:comp_for+ "}"  => DictComp;
    generator: enum Expr = "(" element:assignment_expression clauses:comp_for+ ")" => GeneratorExp;
    dict_item: enum = key:expression ":" value:expression => Pair | "**" arithmetic => Unpacked;
    comp_for: struct = is_async:"async"? "for" target:target_list "in" iter:or_test ifs:("if" or_test)*;

    number: enum Expr = NUMBER => Constant;
    singleton: enum Expr = ("None" | "True" | "False") => Constant;
    strings: enum Expr = STRING+ => Strings | BYTES+ => Strings
                       | before:STRING* first:FSTRING after:(STRING | FSTRING)* => JoinedStr;

    /// The soft keywords are names too.
    #[label("a name")]
    identifier: &'i str = NAME | "match" | "case";

    /// One or more items, and at least one comma.
    tuple<X>: Vec<X> = first:X "," mut rest:list<X> => { rest.insert(0, first); rest };
    /// Any number of items. A comma may follow the last.
    #[inline]
    list<X>: Vec<X> = mut items:(X ",")* last:X? => { items.extend(last); items };
}
