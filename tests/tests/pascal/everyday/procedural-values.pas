{$mode objfpc}
type
  unary = function(x: integer): integer;
  source = function: int64;
  action = procedure(var n: integer; const s: shortstring);
  chooser = function(up: boolean): unary;
  namer = function(const v: array of integer): shortstring;
  command = record name: string[7]; run: unary end;
function twice(x: integer): integer; begin Result := 2 * x end;
function negate(y: integer): integer; begin Result := -y end;
function large: int64; begin Result := 5000000000 end;
procedure grow(var n: integer; const s: shortstring); begin inc(n, length(s)) end;
function choose(up: boolean): unary; begin if up then Result := @twice else Result := @negate end;
function stars(const v: array of integer): shortstring; begin Result := stringofchar('*', length(v)) end;
function apply(f: unary; x: integer; g: unary = nil): integer;
begin Result := f(x); if assigned(g) then Result := g(Result) end;
procedure exchange(var a, b: unary); var t: unary; begin t := a; a := b; b := t end;
function chain(const fs: array of unary): integer; var f: unary; begin Result := 1; for f in fs do Result := f(Result) end;
const commands: array[0..2] of command = ((name: 'twice'; run: @twice), (name: 'none'; run: nil), (name: 'negate'; run: @negate));
var f: unary = @twice; g: unary = nil; s: source; a: action; c: chooser; k: namer; n: integer;
  row: array[1..2] of unary; p: ^command; bare: function(x: integer): integer;
function countdown(x: integer): integer; begin if x = 0 then Result := 0 else Result := x + g(x - 1) end;
begin
  writeln(assigned(f), assigned(g), g = nil, nil <> f, f = @twice, f = g, f <> @negate);
  g := @negate; exchange(f, g); bare := g; writeln(f(g(4)), ' ', bare(1), ' ', bare = g);
  s := @large; a := @grow; n := 1; a(n, 'four'); k := @stars; writeln(s() + n, k([1, n]) + '!');
  c := @choose; writeln(choose(true)(5), ' ', c(false)(5), ' ', apply(c(true), 3), ' ', apply(@twice, 3, f));
  for n := 0 to 2 do with commands[n] do if assigned(run) then writeln(name, ' ', run(21));
  row[1] := f; row[2] := commands[0].run; writeln(row[2](row[1](7)), ' ', chain(row), ' ', chain([@twice, g]));
  new(p); p^ := commands[2]; writeln(p^.run(9)); dispose(p);
  g := @countdown; writeln(g(10)); g(1)
end.
