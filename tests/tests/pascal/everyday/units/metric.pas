unit metric;
{$mode objfpc}
interface
const Name = 'metric'; Step = 10; Steps: array[1..3] of integer = (1, 10, 100);
type
  Size = (Small, Medium, Large);
  Span = record amount: integer; kind: Size end;
  Link = ^Span;
var Count: integer; Last: Span;
function Scale(n: integer = 1): integer;
function Abs(n: integer): integer;
procedure Show(n: integer); overload;
implementation
const Hidden = 1;
function Scale(n: integer): integer; begin inc(metric.Count, Hidden); Result := n * Step end;
function Abs(n: integer): integer; begin Result := 1000 + system.abs(n) end;
procedure Show(n: integer); begin writeln('integer ', n) end;
initialization
  Count := 0
end.
