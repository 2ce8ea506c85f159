//! Type denoters.

use std::rc::Rc;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::{MAX_NESTING, Span};

use super::Checker;
use super::build::ordinal;
use super::scope::Entity;
use super::sets::MAX_MEMBER;
use crate::pascal::syntax::{self, Denoter, DenoterKind, Expression, Fields, Name};
use crate::pascal::types::{
    Array, CARDINAL, Extent, Field, INT64, INTEGER, INVALID, Longs, MAX_LONG_STRING, MAX_STRING, QWORD,
    Range, Record, Set, Type, TypeId, VariantPart,
};

impl Checker<'_> {
    pub(super) fn denoter(&mut self, denoter: &Denoter) -> TypeId {
        self.try_denoter(denoter).unwrap_or(INVALID)
    }

    pub(super) fn valid_denoter(&mut self, denoter: &Denoter) -> Option<TypeId> {
        Some(self.denoter(denoter)).filter(|&ty| ty != INVALID)
    }

    fn try_denoter(&mut self, denoter: &Denoter) -> Option<TypeId> {
        let span = denoter.span;
        match &denoter.kind {
            DenoterKind::Named(name) => Some(self.type_named(*name)),
            DenoterKind::Enumeration(names) => {
                let spellings = names.iter().map(|name| self.text(name.span).to_owned()).collect();
                let ty = self.types.add(Type::Enumeration(spellings));
                self.enumeration_bytes.insert(ty, self.switches(span).least_enumeration_bytes());
                for (value, &name) in (0..).zip(names) {
                    self.declare(name, Entity::Value(ordinal(ty, value)));
                }
                Some(ty)
            }
            DenoterKind::Subrange(low, high) => self.subrange(low, high),
            DenoterKind::Array { packed, indices, element } => {
                let indices: Vec<_> = indices.iter().map(|index| self.ordinal_denoter(index)).collect();
                let mut ty = self.valid_denoter(element)?;
                for index in indices.into_iter().rev() {
                    let array = Array { index: index?, element: ty, packed: *packed, extent: Extent::Fixed };
                    let fits = Range::INTEGER.contains(self.types.range(array.index));
                    self.require(fits, span, "the bounds of an array must not exceed `maxint`")?;
                    ty = self.structure(Type::Array(array), span)?;
                }
                Some(ty)
            }
            DenoterKind::Record { packed, fields } => {
                let mut record = Record { packed: *packed, ..Record::default() };
                let start = self.names_used.len();
                record.variant_part = self.fields(fields, &mut record, &mut 0, false);
                let hidden =
                    self.names_used[start..].iter().find(|name| record.by_name.contains_key(&name.symbol));
                if let Some(&Name { span, .. }) = hidden {
                    self.complain(Diagnostic::error(
                        span,
                        format!("in this record `{}` is a field", self.text(span)),
                    ));
                }
                self.structure(Type::Record(Rc::new(record)), span)
            }
            DenoterKind::Set { packed, base: denoter } => {
                let base = self.ordinal_denoter(denoter)?;
                let members = self.types.range(base);
                if !Range(0, MAX_MEMBER).contains(members) {
                    let message = format!("the members of a set must lie in 0..{MAX_MEMBER}");
                    return self.report(
                        Diagnostic::error(denoter.span, message).help("use a subrange, such as `0..255`"),
                    );
                }
                self.widest_set = self.widest_set.max(members.1);
                self.structure(Type::Set(Set { base: Some(base), packed: Some(*packed), members }), span)
            }
            DenoterKind::File(component) => {
                let ty = self.valid_denoter(component)?;
                self.require(!self.types.has_file(ty), component.span, "a file cannot hold files")?;
                self.structure(Type::File(ty), span)
            }
            DenoterKind::Pointer(domain) => {
                self.names_used.extend(self.is_iso().then_some(*domain));
                let pointer = self.types.add(Type::Pointer(INVALID));
                if let Some(pointers) = &mut self.pointers {
                    pointers.push((pointer, *domain));
                } else {
                    let domain = self.type_named(*domain);
                    self.types.point(pointer, domain);
                }
                Some(pointer)
            }
            DenoterKind::String(capacity) => {
                let (_, value) = self.ordinal_constant(capacity, Some(INTEGER))?;
                let fits = Range(1, MAX_LONG_STRING.into()).has(value);
                self.require(fits, capacity.span, "a string holds from 1 to 65535 characters")?;
                self.tree.has_long_strings |= value > MAX_STRING.into();
                Some(self.types.string(value as u16))
            }
            DenoterKind::Routine(heading) => {
                let signature = self.signature(heading);
                Some(self.routine_type(signature))
            }
            DenoterKind::Conformant { .. } | DenoterKind::OpenArray(_) => {
                Some(self.schema(denoter, &mut Vec::new()))
            }
        }
    }

    /// Adds a structured type, unless it is nested too deeply.
    pub(super) fn structure(&mut self, ty: Type, span: Span) -> Option<TypeId> {
        let ty = self.types.add(ty);
        self.types.place(ty, span);
        if self.types.depth(ty) > MAX_NESTING {
            return self.error(span, format!("this type is nested more than {MAX_NESTING} deep"));
        }
        Some(ty)
    }

    pub(super) fn ordinal_denoter(&mut self, denoter: &Denoter) -> Option<TypeId> {
        let ty = self.denoter(denoter);
        self.ordinal_type(ty, denoter.span)
    }

    pub(super) fn ordinal_type(&mut self, ty: TypeId, span: Span) -> Option<TypeId> {
        let wanted =
            if self.types.is_long(ty) { "an ordinal type of at most 32 bits" } else { "an ordinal type" };
        if self.types.is_ordinal(ty) { Some(ty) } else { self.expected(span, wanted, ty) }
    }

    fn subrange(&mut self, low: &Expression, high: &Expression) -> Option<TypeId> {
        let span = low.span.to(high.span);
        let (ty, first) = self.whole_constant(low, None)?;
        let values = Longs(first, self.whole_constant(high, Some(ty))?.1);
        self.require(values.0 <= values.1, span, "the lower bound is above the upper bound")?;
        let holds = |&host: &TypeId| self.types.longs(host).contains(values);
        let host = match self.types.is_whole(ty) {
            true => [INTEGER, CARDINAL, INT64, QWORD].into_iter().find(holds),
            false => Some(self.types.host(ty)),
        };
        Some(match host {
            Some(host @ (INT64 | QWORD)) => self.types.add(Type::LongSubrange(host, values)),
            Some(host) => self.types.add(Type::Subrange(host, Range(values.0 as i64, values.1 as i64))),
            None => return self.error(span, "this range needs more than 64 bits"),
        })
    }

    /// Adds a field list to a record. `parts` counts its variant parts.
    fn fields(
        &mut self,
        fields: &Fields,
        record: &mut Record,
        parts: &mut usize,
        in_variant: bool,
    ) -> Option<VariantPart> {
        for (names, denoter) in &fields.fixed {
            let ty = self.denoter(denoter);
            for &name in names {
                self.field(record, name, Field { name: String::new(), ty, is_tag: false, in_variant });
            }
        }
        let syntax::VariantPart { tag, tag_type: type_name, variants: arms } =
            fields.variant_part.as_ref()?;
        let ty = self.type_named(*type_name);
        if let Some(tag) = tag {
            self.field(record, *tag, Field { name: String::new(), ty, is_tag: true, in_variant });
        }
        let number = std::mem::replace(parts, *parts + 1);
        let (first_fields, inner): (Vec<_>, Vec<_>) = arms
            .iter()
            .map(|(_, fields)| (record.fields.len(), self.fields(fields, record, parts, true)))
            .unzip();
        let tag_type = self.ordinal_type(ty, type_name.span)?;
        let labels = self.case_labels(arms.iter().map(|(labels, _)| labels), tag_type)?;
        let mut variants: Vec<_> = inner.into_iter().map(|inner| (Vec::new(), inner)).collect();
        let values = self.types.range(tag_type);
        for &(range, arm) in &labels {
            self.require(
                values.contains(range),
                arms[arm].0[0].first.span,
                "the tag's type lacks this value",
            )?;
            variants[arm].0.push(range);
        }
        if labels.iter().map(|(range, _)| range.count()).sum::<i64>() < values.count() {
            self.extension(type_name.span, "a variant part that leaves out values of its tag");
        }
        Some(VariantPart { tag_type, has_tag: tag.is_some(), number, first_fields, variants })
    }

    fn field(&mut self, record: &mut Record, name: Name, field: Field) {
        let text = self.text(name.span);
        if record.by_name.insert(name.symbol, record.fields.len()).is_some() {
            self.complain(Diagnostic::error(name.span, format!("the record has two fields named `{text}`")));
        }
        record.fields.push(Field { name: text.to_owned(), ..field });
    }
}
