unit imperial;
{$mode delphi}
interface
const Name = 'imperial'; Step = 12;
type Size = (Tiny, Small, Huge); Span = array[1..2] of byte;
var Count: integer = 100;
function Scale(n: integer): integer;
procedure Show(const s: shortstring); overload;
implementation
function Scale; begin inc(Count); Result := n * Step end;
procedure Show(const s: shortstring); begin writeln('string ', s) end;
end.
