//! `Type[t]`, `Offset[t]` and `Model[t]` (2.2), as the static actions set them in textual order.
//!
//! Every cell suits every object, so all moduli are 1, and a type is no more than its span.

use std::collections::HashMap;

use super::models::{Model, Models};
use super::program::{AROUND, POINTER_CELLS, UPON};
use super::runtime::PROCESS_CELLS;
use super::syntax::{Jtp, Tok, Typ};

/// The span of the largest STORE.
const MAX_SPAN: i64 = 1 << 28;

/// The span of `Type[A]`.
pub const LINKS_SPAN: i32 = AROUND + 1;

/// A value, or a message that says why there is none.
pub type Meaning<T> = Result<T, String>;

/// What a `jtp` or an `off` selects.
#[derive(Clone, Copy)]
pub struct Member {
    pub offset: i32,
    pub span: i32,
}

#[derive(Clone, Copy, Default)]
struct Setting {
    span: i32,
    member: Option<Member>,
    model: Option<Model>,
    /// A `MAX` has made an earlier offset or model invalid.
    widened: bool,
}

pub struct Types {
    settings: HashMap<String, Setting>,
    pub models: Models,
}

fn limited(cells: i64) -> Meaning<i32> {
    match cells <= MAX_SPAN {
        true => Ok(cells as i32),
        false => Err("this takes more than 2^28 cells, the limit of STORE".into()),
    }
}

impl Types {
    pub fn new() -> Self {
        let models = Models::default();
        let link = |offset: i32, model| {
            let member = Some(Member { offset, span: 1 });
            Setting { span: offset + 1, member, model: Some(model), widened: false }
        };
        let settings = [("U", link(UPON, Model::single(1))), ("A", link(AROUND, models.links()))];
        Self { settings: settings.map(|(name, setting)| (name.into(), setting)).into(), models }
    }

    fn setting(&self, Jtp(name): Jtp<'_>) -> Meaning<Setting> {
        let unset = || format!("`{name}` is not set by any earlier `JOIN` or `EST` (section 2.2.a)");
        self.settings.get(name).copied().ok_or_else(unset)
    }

    fn set(&mut self, Jtp(name): Jtp<'_>) -> &mut Setting {
        self.settings.entry(name.into()).or_default()
    }

    /// The span of `Type[typ]`, which is also its `Shift` (1.4.d).
    pub fn span(&self, typ: Typ<'_>) -> Meaning<i32> {
        match typ {
            Typ::Jtp(jtp) => Ok(self.setting(jtp)?.span),
            Typ::Tok(Tok::G | Tok::E) => Ok(0),
            Typ::Tok(Tok::Ptr) => Ok(POINTER_CELLS),
            Typ::Tok(Tok::Key | Tok::Ans | Tok::Lab | Tok::Int) => Ok(1),
            Typ::Tok(Tok::Par(count)) => {
                limited(count.0.parse().unwrap_or(i64::MAX).saturating_mul(PROCESS_CELLS.into()))
            }
        }
    }

    pub fn model(&self, typ: Typ<'_>) -> Meaning<Model> {
        match typ {
            Typ::Jtp(jtp) => self.setting(jtp)?.model.ok_or_else(|| invalid("model", jtp)),
            Typ::Tok(Tok::Key | Tok::Ptr) => self.span(typ).map(Model::single),
            Typ::Tok(_) => Ok(Model::default()),
        }
    }

    /// `Offset[off]` (2.2.c), with the span of what its last term joined.
    pub fn member(&self, off: &[Jtp<'_>]) -> Meaning<Member> {
        off.iter().try_fold(Member { offset: 0, span: 0 }, |sum, &jtp| match self.setting(jtp)? {
            Setting { member: Some(Member { offset, span }), .. } => {
                Ok(Member { offset: limited(i64::from(sum.offset) + i64::from(offset))?, span })
            }
            Setting { widened: true, .. } => Err(invalid("offset", jtp)),
            _ => {
                Err(format!("`{}` has no offset, because `EST` sets none (sections 2.2.a and 3.2.a)", jtp.0))
            }
        })
    }

    /// 3.1.a. Each of the two types is a span and a model.
    pub fn join(&mut self, first: (i32, Model), second: (i32, Model), joined: Jtp<'_>) -> Meaning<()> {
        let span = limited(i64::from(first.0) + i64::from(second.0))?;
        let model = Some(self.models.union(first.1, second.1.shifted(first.0)));
        let member = Some(Member { offset: first.0, span: second.0 });
        *self.set(joined) = Setting { span, member, model, widened: false };
        Ok(())
    }

    /// Gives a `jtp` some meaning after an error, so that its uses are not errors too.
    pub fn excuse(&mut self, jtp: Jtp<'_>) {
        let member = Some(Member { offset: 0, span: 0 });
        *self.set(jtp) = Setting { span: 0, member, model: Some(Model::default()), widened: false };
    }

    /// 3.1.c.
    pub fn widen(&mut self, jtp: Jtp<'_>, span: i32) -> Meaning<()> {
        let span = self.setting(jtp)?.span.max(span);
        *self.set(jtp) = Setting { span, member: None, model: None, widened: true };
        Ok(())
    }

    /// 3.2.a.
    pub fn establish(&mut self, jtp: Jtp<'_>) {
        let model = Some(self.models.links());
        let setting = self.set(jtp);
        *setting = Setting { span: LINKS_SPAN, model, widened: false, ..*setting };
    }

    /// 3.2.b. Gives the span of the locale.
    pub fn finish(&mut self, jtp: Jtp<'_>) -> i32 {
        let setting = self.set(jtp);
        setting.member = Some(Member { offset: setting.span, span: 0 });
        setting.span
    }
}

fn invalid(what: &str, Jtp(name): Jtp<'_>) -> String {
    format!("the {what} of `{name}` was made invalid by a `MAX` (sections 2.2.a and 3.1.c)")
}
