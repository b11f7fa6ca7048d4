ll1::grammar! {
    mod calls;
    token ID = "[a-z]+";
    /// A name and its arguments.
    pub call: struct = callee:ID "(" argument ** "," ")";
    argument: enum = ID => Word | "nil" | call;
}

pub fn describe(call: &calls::Call<'_>) -> usize {
    let is_plain = |it: &&calls::Argument<'_>| match it {
        calls::Argument::Word(_) => true,
        calls::Argument::Nil => true,
        _ => false,
    };
    call.argument.iter().filter(is_plain).count() + call.callee.len()
}
