{$ifndef has_limits}{$define has_limits}
const Limit = 2 * Slots;
{$endif}
