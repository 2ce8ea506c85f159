{ Its trial lasts long enough for a reset to fall into it. }
program slow;

procedure delay(ms: integer); external;

procedure tick;
begin
  delay(2000)
end;

exports tick;

begin
end.
