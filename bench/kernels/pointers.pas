{ Pointer chasing: searches in a binary tree, and a list that is summed and reversed. }
program pointers(output);
const rounds = 800; count = 500;
type
  link = ^node;
  node = record
    key: integer;
    left, right, next: link
  end;
var
  root, head, fresh: link;
  pass, i, seed, sum: integer;

procedure add(var tree: link; item: link);
begin
  if tree = nil then tree := item
  else if item^.key < tree^.key then add(tree^.left, item)
  else add(tree^.right, item)
end;

function depth(key: integer): integer;
var p: link; steps: integer;
begin
  p := root; steps := 0;
  while (p <> nil) and (p^.key <> key) do
  begin
    if key < p^.key then p := p^.left else p := p^.right;
    steps := steps + 1
  end;
  depth := steps
end;

function depths: integer;
var p: link; total: integer;
begin
  p := head; total := 0;
  while p <> nil do
  begin
    total := total + depth(p^.key);
    p := p^.next
  end;
  depths := total
end;

procedure reverse;
var p, done, rest: link;
begin
  p := head; done := nil;
  while p <> nil do
  begin
    rest := p^.next; p^.next := done; done := p; p := rest
  end;
  head := done
end;

begin
  root := nil; head := nil; seed := 1; sum := 0;
  for i := 1 to count do
  begin
    seed := (seed * 25173 + 13849) mod 65536;
    new(fresh);
    fresh^.key := seed; fresh^.left := nil; fresh^.right := nil; fresh^.next := head;
    head := fresh;
    add(root, fresh)
  end;
  for pass := 1 to rounds do
  begin
    reverse;
    sum := (sum * 31 + depths + head^.key) mod 1000003
  end;
  writeln(sum)
end.
