uses evens, odds;
begin writeln(IsEven(10), ' ', IsOdd(10), ' ', IsOdd(7)) end.
