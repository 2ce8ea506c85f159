{ For machine 1, where each character and byte has a cell. }
type tag = string[8]; frame = array[0..5] of byte;

procedure log(const line: string); external name 'board.log';
procedure rename(var name: tag); external;
procedure exchange(var a, b: frame); external;

var owner: tag; buffer, other: frame;

exports owner, buffer;

begin
  owner := 'pump';
  other[5] := 7;
  rename(owner);
  log(owner);
  exchange(buffer, other)
end.
