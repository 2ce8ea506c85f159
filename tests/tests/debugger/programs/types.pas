program types;
const limit = 3; greeting = 'it''s'; half = 0.5; vowels = ['a', 'e']; yes = true;
  squares: array[1..3] of integer = (1, 4, 900);
  origin: record x, y: byte end = (x: 1; y: 2);
type
  colour = (red, green, blue);
  link = ^node;
  node = record key: integer; next: link end;
  shape = record
    name: string[6];
    case kind: colour of
      red: (radius: real);
      green, blue: (side: 0..9; case filled: boolean of true: (ink: char); false: ())
  end;
  action = procedure;
var
  i: integer; u: cardinal; b: byte; c: char; r: real; ok: boolean; hue: colour; warm: red..green;
  s: string[5]; word4: packed array[1..4] of char; bytes: array[0..2] of byte;
  flags: packed array[colour] of boolean; grid: array[-1..0, 'a'..'b'] of integer;
  hues: set of colour; letters: set of char; head, tail: link; number: ^integer;
  box: shape; tight: packed record lo, hi: byte; on: boolean end;
  act, none: action; log: text; long: array[1..500] of integer; names: array[1..2] of string[3];
  one, other: node;

procedure idle;
begin
end;

begin
  i := -5; u := 4000000000; b := 255; c := #10; r := 0.1; ok := true; hue := green;
  s := 'a''b'#9; word4 := 'word'; bytes[1] := 7; flags[blue] := true; grid[0, 'a'] := 12;
  hues := [red, blue]; letters := ['a'..'e', 'x', 'y']; names[2] := 'é';
  new(head); new(tail); head^.key := 1; head^.next := tail; tail^.key := 2; tail^.next := head;
  new(number); number^ := squares[3] + origin.y * limit;
  box.name := 'box'; box.kind := green; box.side := 4; box.filled := true; box.ink := 'k';
  tight.hi := 200; tight.on := true; act := @idle; one.key := 3;
  //? i => -5
  //? u => 4000000000
  //? b => 255
  //? c => #10
  //? r => 0.1
  //? ok => true
  //? hue => green
  //? s => 'a''b'#9
  //? s[2] => ''''
  //? word4 => 'word'
  //> word4 => [1] [2] [3] [4]
  //? bytes => (0, 7, 0)
  //? flags => (false, false, true)
  //> flags => [red] [green] [blue]
  //? grid => ((0, 0), (12, 0))
  //> grid[0] => ['a'] ['b']
  //? grid[0, 'a'] + grid[0]['a'] => 24
  //? grid[1] => !the index 1 is not in -1..0
  //? flags[1] => !the index 1 is not in red..blue
  //? hues => [red, blue]
  //? letters => ['a'..'e', 'x', 'y']
  //? names => ('', 'é')
  //? head^.next^.next^.key => 1
  //? head^.next = tail => true
  //> head => key next
  //> number => ^
  //? number^ => 906
  //? one => (key: 3; next: nil)
  //? one.next^ => !the pointer is nil
  //? one.nope => !`node` has no field `nope`
  //? box => (name: 'box'; kind: green; side: 4; filled: true; ink: 'k')
  //? tight => (lo: 0; hi: 200; on: true)
  //? act => @idle
  //? none => nil
  //? log => <text>
  //? long[500] => 0
  //? limit => 3
  //? greeting => 'it''s'
  //? half => 0.5
  //? 'e' in vowels => true
  //? yes => true
  //? squares => (1, 4, 900)
  //? origin => (x: 1; y: 2)
  //= box.filled := false => false
  //> box => name kind side filled
  //= box.kind := red => red
  //> box => name kind radius
  //= i := i - 2 => -7
  //= i := 2147483648 => !2147483648 is not a value of `integer`
  //= i := 1.5 => !1.5 is not a value of `integer`
  //= u := -1 => !-1 is not a value of `cardinal`
  //= bytes[1] := 200 => 200
  //= bytes[1] := 256 => !256 is not a value of `byte`
  //? bytes => (0, 200, 0)
  //= hue := succ(hue) => blue
  //= warm := blue => !blue is not a value of `red..green`
  //= c := 'x' => 'x'
  //= r := 5 / 2 => 2.5
  //= s := 'set' => 'set'
  //= s := 'longer' => !'longer' is not a value of `string[5]`
  //= word4 := 'abc' => !'abc' is not a value of `packed array[1..4] of char`
  //= word4 := 'ab' + 'cd' => 'abcd'
  //= hues := hues - [blue] + [green] => [red, green]
  //= hues := [1] => ![1] is not a value of `set of colour`
  //= tight.lo := 9 => 9
  //? tight => (lo: 9; hi: 200; on: true)
  //= head := 5 => !5 is not a value of `link`
  //= tail^.next := nil => nil
  //= other := one => (key: 3; next: nil)
  //= none := @IDLE => @idle
  //? none = act => true
  //? ord(s[0]) => 3
  //= limit := 4 => !only a variable in STORE can be set
  //= squares[1] := 4 => !only a variable in STORE can be set
  write(i:1, ' ', bytes[1]:1, ' ', hue, ' ', c, ' ', r:3:1, ' ', s, ' ', tight.lo:1, ' ', word4, ' ');
  none;
  writeln(ord(green in hues):1, ' ', ord(tail^.next <> nil):1, ' ', other.key:1)
end.
