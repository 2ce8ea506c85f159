program Qualified;
uses metric, imperial;
const Both = metric.Step * imperial.Step; Top = system.maxlongint;
type Row = array[metric.Small..metric.Large] of system.byte; Few = 1..metric.Step;
var s: metric.Span; p: metric.Link; k: metric.Size; n: System.LongInt; r: Row;
procedure inner;
var n: integer;
begin n := 1; Qualified.n := 2; writeln(n, ' ', qualified.n, ' ', Qualified.Both) end;
procedure shadow;
var metric: record Step: integer end;
begin metric.Step := 7; writeln(metric.Step) end;
begin
  Qualified.inner; shadow;
  system.writeln(metric.Name, ' ', imperial.Name, ' ', Top, ' ', high(Few), ' ', length(r));
  s.amount := metric.Steps[3]; s.kind := metric.Size(2); metric.Last := s;
  with metric.Last do writeln(amount, ' ', kind);
  system.new(p); p^ := metric.Last; system.inc(p^.amount); writeln(p^.amount); dispose(p);
  for k in metric.Size do
    case k of metric.Small: write('s'); metric.Medium..metric.Large: write('l') end;
  writeln(' ', metric.Scale, ' ', metric.Scale(2), ' ', metric.Count, ' ', sizeof(imperial.Span));
  for metric.Count := 1 to 2 do write(metric.Count);
  writeln(' ', high(imperial.Size), ' ', system.true, ' ', system.byte(Both * 3), ' ', metric . Step)
end.
