pub fn bindings(_: &super::Interface) -> String {
    String::new()
}
/// An image as C.
pub fn image_as_c() {}
