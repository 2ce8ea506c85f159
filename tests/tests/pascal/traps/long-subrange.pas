var w: 4000000000..5000000000;
begin
  w := high(w); writeln(w);
  inc(w)
end.
