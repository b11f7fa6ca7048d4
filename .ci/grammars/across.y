/* Precedence as the published files have little of it: across rules, and after a shared operand. */
%token N
%precedence "fn"
%left "or"
%precedence "yield"
%precedence "=>"
%right '='
%nonassoc '<'
%left '+'
%precedence "try"
%left '*'
%precedence '.' '('
%%
s: e ';' | "if" e "then" s | "if" e "then" s "else" s | '{' list '}';
list: %empty | list s;
e: binary | call | lambda | t | "yield" e | "yield" e "=>" e;
binary: e "or" e | e '=' e | e '<' e | e '+' e | e '*' e;
call: e '(' e ')';
lambda: "fn" e;
t: N | "try" e | t '.' N | '[' e ']';
