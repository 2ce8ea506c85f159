program order;
uses lamp, brake, MOTOR, journal;
begin
  Note('main'); Spin; writeln(Entries)
end.
