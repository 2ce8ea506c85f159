{ `new` and `dispose` of mixed sizes in any order: far more cells pass through than STORE has. }
program heap(output);
const slots = 60;
type small = ^smallnode; smallnode = record next: small end;
  medium = ^mediumnode; mediumnode = array[1..13] of integer;
  large = ^largenode; largenode = record case big: boolean of true: (cells: array[1..200] of integer); false: () end;
var a: array[1..slots] of small; b: array[1..slots] of medium; c: array[1..slots] of large;
  seed, i, k, faults: integer; list, node: small;

procedure deep(n: integer);
var room: array[1..1000] of integer;
begin room[1] := n; if n > 0 then deep(n - 1) end;

begin
  seed := 1; faults := 0;
  for k := 1 to slots do begin a[k] := nil; b[k] := nil; c[k] := nil end;
  for i := 1 to 12000 do begin
    seed := (seed * 1103 + 12345) mod 65521; k := seed mod slots + 1;
    case seed div slots mod 3 of
      0: if a[k] = nil then begin new(a[k]); a[k]^.next := a[k] end
         else begin faults := faults + ord(a[k]^.next <> a[k]); dispose(a[k]); a[k] := nil end;
      1: if b[k] = nil then begin new(b[k]); b[k]^[1] := k; b[k]^[13] := k end
         else begin faults := faults + ord(b[k]^[1] + b[k]^[13] <> 2 * k); dispose(b[k]); b[k] := nil end;
      2: if c[k] = nil then begin new(c[k], true); c[k]^.big := true; c[k]^.cells[200] := k end
         else begin faults := faults + ord(c[k]^.cells[200] <> k); dispose(c[k], true); c[k] := nil end
    end
  end;
  for k := 1 to slots do begin
    if a[k] <> nil then dispose(a[k]);
    if b[k] <> nil then dispose(b[k]);
    if c[k] <> nil then dispose(c[k], true)
  end;
  { Small variables fill most of STORE; then the stack must get their cells. }
  list := nil;
  for i := 1 to 14000 do begin new(node); node^.next := list; list := node end;
  while list <> nil do begin node := list; list := list^.next; dispose(node) end;
  deep(55);
  writeln(faults:1)
end.
