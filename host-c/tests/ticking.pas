{ For a device. It has only a part of `everything`, as a script from before that grew would. }
type percent = 0..100;

function dial: percent; external;

var share: 0..100;

procedure tick;
begin
  share := 100 div dial
end;

function twice(n: integer): integer;
begin twice := 2 * n end;

exports tick, twice, share;

begin
  share := 1;
  write('ticking')
end.
