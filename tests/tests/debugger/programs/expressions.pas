program expressions;
type colour = (red, green, blue); link = ^integer;
var n: integer; r: real; p: link; hue: colour; mp: char;
begin
  n := 7; r := 0.1; mp := 'm';
  //? 1 + 2 * 3 - 4 div 3 => 6
  //? -7 mod 3 => -1
  //? (-7) mod 3 => 2
  //? (-7) div 2 => -3
  //? 7 / 2 => 3.5
  //? 2 * -n => -14
  //? $ff and %1100 or &1 => 13
  //? 1 shl 4 xor 1 => 17
  //? (-1) shr 28 => 15
  //? not 0 => -1
  //? r = 0.1 => true
  //? r + 0.2 => 0.3
  //? 1.5e3 => 1500.0
  //? 25e-1 => 2.5
  //? N >= 7 => true
  //? (n > 1) and not (n > 9) => true
  //? (p <> nil) and (p^ = 1) => false
  //? not assigned(p) or (p^ = 1) => true
  //? 'ab' < 'b' => true
  //? 'a' + #66 + 'c' => 'aBc'
  //? n in [1..3, 7] => true
  //? [1..5] * [4..9] => [4, 5]
  //? [1..9] - [4] => [1..3, 5..9]
  //? [red] <= [red, blue] => true
  //? [] => []
  //? hue < blue => true
  //? ord(blue) + ord('A') => 67
  //? chr(65) => 'A'
  //? pred(hue) => !red has no `pred`
  //? high(hue) => blue
  //? round(2.5) + trunc(-1.9) + abs(-1) + sqr(3) => 12
  //? sqrt(16) => 4.0
  //? odd(n) => true
  //? maxint => 2147483647
  //? mp => 'm'
  //? store[5] = n => true
  //? sp > 5 => true
  //? store[-1] => !-1 is not an address in STORE
  //? n div 0 => !division by zero
  //? sqrt(-1) => !the result is not finite
  //? n > 1 and n < 9 => !`<` cannot take a boolean and an integer
  //? n + true => !`+` cannot take an integer and a boolean
  //? hue = 0 => !`=` cannot take a value of an enumeration and an integer
  //? n[1] => !an integer has no elements
  //? n^ => !`^` needs a pointer, not an integer
  //? (n => !expected `)`, found the end
  //? 'open => !a string lacks its closing quote
  //? 12abc => !`12abc` is not a number that Pascal has
  //? #300 => !`#` must have a code from 0 to 255
  //? n := 1 => !':' has no place in an expression
  n := 0
end.
