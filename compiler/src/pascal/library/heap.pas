{ The heap of a program that calls `dispose`.

  In the library arithmetic wraps, nothing is checked, variables do not start as zero, and an
  address is an integer. No routine calls itself, so that a program keeps its bound. }
{$Q-}

{ A block begins with a header: four times its cells, plus the flags below. A free block then has
  the next and the previous one of its list, and its size in its last cell. Neighbours are never
  both free, and the lowest block never is: its cells go back to the stack. }
const
  is_free = 1;
  follows_free = 2;
  least_block = 4;
  last_list = 15;

var
  { A list for each small size, and the last for all the others. }
  free_lists: array[0..last_list] of integer;
  { Bit n is set if list n has a block. }
  filled_lists: integer;
  { Equal to NP. }
  lowest_block: integer;

{ A header above the first block, which is never free. }
procedure open_heap;
begin
  grow_heap(address_of(lowest_block), 1)
end;

procedure link_block(block, size: integer);
var list, next: integer;
begin
  list := min(size - least_block, last_list);
  next := free_lists[list];
  poke(block, size * 4 + is_free);
  poke(block + 1, next);
  poke(block + 2, 0);
  poke(block + size - 1, size);
  if next <> 0 then poke(next + 2, block);
  free_lists[list] := block;
  filled_lists := filled_lists or (1 shl list)
end;

procedure unlink_block(block, size: integer);
var list, next, previous: integer;
begin
  next := peek(block + 1);
  previous := peek(block + 2);
  if next <> 0 then poke(next + 2, previous);
  if previous <> 0 then
    poke(previous + 1, next)
  else begin
    list := min(size - least_block, last_list);
    free_lists[list] := next;
    if next = 0 then filled_lists := filled_lists xor (1 shl list)
  end
end;

{ Takes `size` cells from a free block, or gives 0. Some list from that of `size` up has a block. }
function reuse_block(size: integer): integer;
var list, block, found: integer;
begin
  list := min(size - least_block, last_list);
  if (filled_lists shr list) and 1 = 0 then
    if filled_lists shr last_list <> 0 then list := last_list
    else repeat list := list + 1 until (filled_lists shr list) and 1 <> 0;
  block := free_lists[list];
  while peek(block) shr 2 < size do begin
    block := peek(block + 1);
    if block = 0 then exit(0)
  end;
  found := peek(block) shr 2;
  unlink_block(block, found);
  if found - size >= least_block then
    link_block(block + size, found - size)
  else begin
    size := found;
    poke(block + size, peek(block + size) - follows_free)
  end;
  poke(block, size * 4);
  fill_cells(block + 1, 0, size - 1);
  result := block
end;

{ `size` counts the header. }
function allocate(size: integer): integer;
var block: integer;
begin
  if filled_lists shr min(size - least_block, last_list) <> 0 then begin
    block := reuse_block(size);
    if block <> 0 then exit(block + 1)
  end;
  grow_heap(address_of(lowest_block), size);
  poke(lowest_block, size * 4);
  result := lowest_block + 1
end;

procedure release(variable: integer);
var block, header, size, other: integer;
begin
  if variable = 0 then nil_error('nil pointer: `dispose` needs a variable that `new` made');
  block := variable - 1;
  header := peek(block);
  if (block < lowest_block) or (header and is_free <> 0) then
    other_error('the variable was disposed of before');
  poke(block, header + is_free);
  size := header shr 2;
  if header and follows_free <> 0 then begin
    other := peek(block - 1);
    block := block - other;
    unlink_block(block, other);
    size := size + other
  end;
  other := peek(block + size);
  if other and is_free <> 0 then begin
    unlink_block(block + size, other shr 2);
    size := size + other shr 2;
    other := peek(block + size)
  end;
  if block = lowest_block then begin
    poke(block + size, other and not follows_free);
    lowest_block := block + size;
    trim_heap(lowest_block)
  end else begin
    poke(block + size, other or follows_free);
    link_block(block, size)
  end
end;
