ll1::grammar! { mod defaults<T = u8>; pub s = "s"; }
ll1::grammar! { mod twice<T>; pub s = list<"s">; list<T> = T*; }
ll1::grammar! { mod spanned; pub s = (a, b):@pair => {}; pub t = mut (a, b):pair => {}; }
ll1::grammar! { mod three; token A = "a"; pub s = (_a, _b):(A A A) => {}; }

fn main() {}
