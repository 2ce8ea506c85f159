{ Sets. Member n is bit n mod 32 of cell n div 32. }

procedure check_member(member, least, greatest: integer);
begin
  if (member < least) or (member > greatest) then
    range_error('value out of range: the set member {i} is not in {i}..{i}', member, least, greatest)
end;

{ The bits of first..last within the cell whose bit 0 is the member `start`. }
function cell_bits(start, first, last: integer): integer;
begin
  if (first > start + 31) or (last < start) or (first > last) then exit(0);
  result := ((-1) shl max(first - start, 0)) and ((-1) shr (31 - min(last - start, 31)))
end;

{ Gives one cell of a set back, unless it has a member outside least..greatest. }
function checked_bits(bits, start, least, greatest: integer): integer;
var outside: integer;
begin
  outside := bits and not cell_bits(start, least, greatest);
  while outside <> 0 do begin
    if odd(outside) then check_member(start, least, greatest);
    outside := outside shr 1;
    start := start + 1
  end;
  result := bits
end;

function checked_set(members, cells, least, greatest: integer): integer;
var i: integer;
begin
  for i := 0 to cells - 1 do checked_bits(peek(members + i), i * 32, least, greatest);
  result := members
end;

{ Members outside least..greatest trap if `strict`, and are otherwise left out. }
function range_bits(first, last, least, greatest: integer; strict: boolean): integer;
begin
  if strict and (first <= last) then begin
    check_member(first, least, greatest);
    check_member(last, least, greatest)
  end;
  result := cell_bits(0, max(first, least), min(last, greatest))
end;

procedure include_range(members, first, last, least, greatest: integer; strict: boolean);
var i: integer;
begin
  range_bits(first, last, least, greatest, strict);
  first := max(first, least);
  last := min(last, greatest);
  if first <= last then
    for i := first shr 5 to last shr 5 do poke(members + i, peek(members + i) or cell_bits(i * 32, first, last))
end;

procedure unite_sets(members, other, cells: integer);
var i: integer;
begin
  for i := 0 to cells - 1 do poke(members + i, peek(members + i) or peek(other + i))
end;

procedure intersect_sets(target, left, right, cells: integer);
var i: integer;
begin
  for i := 0 to cells - 1 do poke(target + i, peek(left + i) and peek(right + i))
end;

procedure subtract_sets(target, left, right, cells: integer);
var i: integer;
begin
  for i := 0 to cells - 1 do poke(target + i, peek(left + i) and not peek(right + i))
end;

procedure toggle_sets(target, left, right, cells: integer);
var i: integer;
begin
  for i := 0 to cells - 1 do poke(target + i, peek(left + i) xor peek(right + i))
end;

function is_subset(left, right, cells: integer): boolean;
var i: integer;
begin
  for i := 0 to cells - 1 do
    if peek(left + i) and not peek(right + i) <> 0 then exit(false);
  result := true
end;
