procedure sprinkler; external;
procedure tick; begin sprinkler end;
exports tick;
begin end.
