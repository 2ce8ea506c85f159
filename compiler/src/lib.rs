//! Source languages, each compiled to symbolic P-code.
