type link = ^integer;
const size = 1;
var total: integer;
procedure send(p: link); external;
procedure open(n: integer); external name 'file.read';
exports total, total, size, missing;
begin end.
