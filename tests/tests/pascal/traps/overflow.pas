var i: integer;
begin
  {$push}{$Q-} i := maxint; i := i + 1 - 1; {$pop}
  writeln(1,
    i + 1)
end.
