{ What a kernel may import. }
unit hardware;

interface

function sample(channel: integer): integer; external;
procedure drive(channel, level: integer); external;

{ Each call of it ends the turn once. }
procedure pause; external; waits;

implementation

end.
