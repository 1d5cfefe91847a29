pub fn lower(_: &crate::syntax::Node) -> super::Lowered {
    Default::default()
}
