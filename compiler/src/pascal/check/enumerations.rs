//! The size that an enumeration has in Free Pascal, which directives can change.

use super::Checker;
use super::scope::Entity;
use crate::pascal::types::{Type, TypeId};

impl Checker<'_> {
    /// The bytes of an enumeration, or of a subrange of one, by the switches where its values are declared.
    pub(super) fn enumeration_bytes(&self, ty: TypeId) -> i64 {
        let host = self.types.host(ty);
        let Type::Enumeration(names) = self.types.get(host) else { unreachable!("the caller saw one") };
        let first = self.symbols.find(&names[0].to_ascii_lowercase());
        let declared = self.scopes.iter().find_map(|scope| match scope.names.get(&first?)? {
            (Entity::Value(value), span) if value.ty() == host => Some(*span),
            _ => None,
        });
        let least = declared.map_or(4, |span| self.switches(span).least_enumeration_bytes());
        let greatest = self.types.range(ty).1;
        [1, 2].into_iter().find(|&bytes| bytes >= least && greatest < 1 << (8 * bytes)).unwrap_or(4)
    }
}
