uses metric;
var x: imperial.Span;
begin
  writeln(metric.Hidden, metric.Nothing)
end.
