program rpn;
{$mode objfpc}{$H+}
uses sysutils, math;
type
  binop = function(a, b: double): double;
  entry = record sym: char; fn: binop; end;

function add(a, b: double): double; begin result := a + b end;
function sub(a, b: double): double; begin result := a - b end;
function mul(a, b: double): double; begin result := a * b end;
function dvd(a, b: double): double; begin result := a / b end;
function pow(a, b: double): double; begin result := power(a, b) end;

const ops: array[1..5] of entry = ((sym: '+'; fn: @add), (sym: '-'; fn: @sub),
  (sym: '*'; fn: @mul), (sym: '/'; fn: @dvd), (sym: '^'; fn: @pow));
var
  stack: array[1..16] of double;
  sp, p: integer;
  s, tok: string;
  e: entry;
  f: binop;
begin
  s := '3 4 2 * 1 5 - 2 3 ^ ^ / + ';
  sp := 0;
  while s <> '' do begin
    p := pos(' ', s);
    tok := leftstr(s, p - 1);
    delete(s, 1, p);
    f := nil;
    for e in ops do if e.sym = tok then f := e.fn;
    if assigned(f) then begin
      dec(sp);
      stack[sp] := f(stack[sp], stack[sp + 1]);
    end else begin
      inc(sp);
      stack[sp] := strtofloat(tok);
    end;
    writeln(tok:3, ' -> ', floattostr(stack[sp]));
  end;
end.
