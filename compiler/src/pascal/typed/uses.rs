//! What the user's program does somewhere, and which changes how all of it runs.

#[derive(Clone, Copy, Default)]
pub struct Uses {
    pub dispose: bool,
    pub page: bool,
    /// Whether it opens any file.
    pub files: bool,
    /// Whether it declares a `text`, which it may write to without opening it.
    pub text_variables: bool,
    /// Whether `{$H+}` is ever in force, under which a `string` must not be cut.
    pub unlimited_strings: bool,
    /// Whether its `{$mode}` asks for text to be read as Free Pascal reads it.
    pub free_pascal_input: bool,
}

impl Uses {
    pub fn add(&mut self, more: Self) {
        self.dispose |= more.dispose;
        self.page |= more.page;
        self.files |= more.files;
        self.text_variables |= more.text_variables;
        self.unlimited_strings |= more.unlimited_strings;
        self.free_pascal_input |= more.free_pascal_input;
    }
}
