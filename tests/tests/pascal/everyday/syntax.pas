{$mode objfpc}{$H-}{$inline on}
// No heading, declarations in any order, and the other spellings of Free Pascal.
var first_count: integer = 3;
const mask = $FF; five = %101; eight = &10; tab = #9; greeting = 'a'#13#10'b';
procedure show(n: integer); inline; begin write(n, ' ') end;
const twice = 2 * mask + 1; half = twice / 2; letter = chr(ord('a') + 2); is_big = twice > 100;
type small = 0..twice div 2; row = array[0..five - 1] of small;
var r: row; { a { nested } comment }
const both = 'con' + 'cat'; bits = (1 shl 4) or 3; negative = -five;
function seven(): integer; begin seven := 7 end;
begin
  show(first_count); show(mask); show(five); show(eight); show(twice); show(bits); show(negative); writeln;
  writeln(half:0:1, tab, letter, ' ', is_big, ' ', length(greeting), ' ', both, ' ', high(r), ' ', high(small));
  writeln(3 * -2, ' ', seven(), ' ', seven, ' ', pi:0:5);
  first_count += 4; first_count *= 3; first_count -= 1;
  writeln(first_count);
  seven
end.
