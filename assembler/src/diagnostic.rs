//! Messages about source text, for every language, with the line and a caret.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::source::{Source, Span};

/// After this many errors the rest are only counted, and a front end may stop.
pub const MAX_ERRORS: usize = 50;

/// One error.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    message: String,
    span: Option<Span>,
    label: String,
    related: Vec<(Span, String)>,
    help: Vec<String>,
}

impl Diagnostic {
    /// Where it is.
    pub fn span(&self) -> Option<Span> {
        self.span
    }

    /// Its message, the words beside its caret, and its lines of advice.
    pub fn words(&self) -> (&str, &str, &[String]) {
        (&self.message, &self.label, &self.help)
    }

    /// An error at `span`.
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self { span: Some(span), ..Self::without_span(message) }
    }

    /// An error about the file as a whole.
    pub fn without_span(message: impl Into<String>) -> Self {
        Self { message: message.into(), span: None, label: String::new(), related: vec![], help: vec![] }
    }

    /// The same, where the text that its span is in is not at hand.
    pub(crate) fn unplaced(self) -> Self {
        Self { span: None, ..self }
    }

    /// Puts words beside the caret.
    #[must_use]
    pub fn label(mut self, label: impl Into<String>) -> Self {
        self.label = label.into();
        self
    }

    /// Points to a second place, such as the first of two declarations.
    #[must_use]
    pub fn related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related.push((span, label.into()));
        self
    }

    /// Adds a line of advice.
    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    /// Advises the candidate nearest to a misspelt `name`, if one is near enough.
    #[must_use]
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(name, candidates) {
            Some(nearest) => self.help(format!("did you mean `{nearest}`?")),
            None => self,
        }
    }
}

/// The candidate that the fewest edits make of `name`, ignoring letter case, if they are few.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_NAME: usize = 100;
    let (name, allowed) = (name.to_lowercase(), name.len().div_ceil(3));
    let distance = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let shared_prefix = name.bytes().zip(candidate.bytes()).take_while(|(a, b)| a == b).count();
        (strsim::osa_distance(&name, &candidate), std::cmp::Reverse(shared_prefix))
    };
    candidates
        .into_iter()
        .filter(|candidate| name.len() <= LONGEST_NAME && candidate.len().abs_diff(name.len()) <= allowed)
        .map(|candidate| (distance(candidate), candidate))
        .filter(|((edits, _), _)| *edits <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// Whether a terminal would obey `c`, or reorder the text after it.
pub fn drives_terminal(c: char) -> bool {
    c.is_control() && c != '\t' || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with its control characters spelt out, so that it cannot drive a terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if drives_terminal(c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// All the errors of one source. `Display` shows each with `FILE:LINE`, its source line and a caret.
#[derive(Clone)]
pub struct Diagnostics {
    source: Box<Source>,
    errors: Vec<Diagnostic>,
}

impl Diagnostics {
    /// The errors found in `source`, in any order.
    #[doc(hidden)]
    pub fn new(source: &Source, mut errors: Vec<Diagnostic>) -> Self {
        errors.sort_by_key(|error| error.span.map(|span| span.start));
        Self { source: Box::new(source.clone()), errors }
    }

    /// An error about a file whose text is not at hand.
    #[doc(hidden)]
    pub fn about_file(name: &str, error: Diagnostic) -> Self {
        Self::new(&Source::new(name, ""), vec![error])
    }

    /// The source, with the files that were read for it.
    #[doc(hidden)]
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The errors, in the order of their places in [`Self::source`].
    #[doc(hidden)]
    pub fn errors(&self) -> &[Diagnostic] {
        &self.errors
    }

    /// Each error's line, if it has one, and its message.
    pub fn messages(&self) -> impl Iterator<Item = (Option<u32>, &str)> {
        self.messages_by_file().map(|(_, line, message)| (line, message))
    }

    /// The same, each after the name of its file, which may be a unit or an included one.
    pub fn messages_by_file(&self) -> impl Iterator<Item = (&str, Option<u32>, &str)> {
        self.errors.iter().map(|error| {
            let place = error.span.map(|span| self.source.locate(self.source.line_of(span.start)));
            let file = place.map_or(self.source.name(), |(file, _)| file);
            (file, place.map(|(_, line)| line), error.message.as_str())
        })
    }

    /// The messages with a terminal's colours.
    #[doc(hidden)]
    pub fn to_colored_string(&self) -> String {
        self.render(&Renderer::styled())
    }

    fn render(&self, renderer: &Renderer) -> String {
        let shown = self.errors.iter().take(MAX_ERRORS);
        let mut texts: Vec<String> = shown.map(|error| renderer.render(&[self.group(error)])).collect();
        if self.errors.len() > MAX_ERRORS {
            texts.push(format!("only the first {MAX_ERRORS} errors are shown"));
        }
        texts.join("\n\n")
    }

    fn group(&self, error: &Diagnostic) -> Group<'_> {
        let name = printable(self.source.name());
        let title = |text: String| Group::with_title(Level::ERROR.primary_title(text));
        let message = shortened(&error.message);
        let mut group = match error.span {
            None => title(format!("{name}: {message}")),
            Some(span) => {
                let mut group = title(message);
                let primary = (AnnotationKind::Primary, span, &error.label);
                let related = error.related.iter().map(|(span, text)| (AnnotationKind::Context, *span, text));
                for (kind, span, label) in std::iter::once(primary).chain(related) {
                    let (line, text, range) = self.excerpt(span);
                    let (name, line) = self.source.locate(line);
                    let label = (!label.is_empty()).then(|| shortened(label));
                    let snippet = Snippet::source(text).path(printable(name)).line_start(line as usize);
                    group = group.element(snippet.annotation(kind.span(range).label(label)));
                }
                group
            }
        };
        for help in &error.help {
            group = group.element(Level::HELP.message(shortened(help)));
        }
        group
    }

    /// The first line of `span`, cut down if it is very long, and the span's place in it.
    fn excerpt(&self, span: Span) -> (u32, String, std::ops::Range<usize>) {
        const CONTEXT: usize = 400;
        let line = self.source.line_of(span.start);
        let text = self.source.line(line).unwrap_or_default();
        let line_start = self.source.line_span(line).unwrap_or_default().start;
        let at = |offset: usize| text.floor_char_boundary(offset);
        let start = at((span.start - line_start) as usize);
        let end = at((span.end.saturating_sub(line_start) as usize).clamp(start, start + CONTEXT));
        let before = printable(&text[at(start.saturating_sub(CONTEXT))..start]);
        let (marked, after) = (printable(&text[start..end]), printable(&text[end..at(end + CONTEXT)]));
        (line, format!("{before}{marked}{after}\n"), before.len()..before.len() + marked.len())
    }
}

/// A message that quotes a huge token still fits a screen.
fn shortened(text: &str) -> String {
    const LONGEST: usize = 500;
    let kept = &text[..text.floor_char_boundary(LONGEST)];
    printable(kept) + if kept.len() < text.len() { "…" } else { "" }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }
}

impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Diagnostics {}
