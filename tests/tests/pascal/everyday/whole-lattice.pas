PROGRAM Lattice(OUTPUT);
CONST N = 20;
VAR Grid : ARRAY [0..N, 0..N] OF INT64;
    R, C : BYTE;

FUNCTION Choose(N, K : INTEGER) : QWORD;
VAR I : INTEGER;
BEGIN
  Choose := 1;
  FOR I := 1 TO K DO Choose := Choose * (N - K + I) DIV I
END;

BEGIN
  FILLCHAR(Grid, SIZEOF(Grid), 0);
  FOR R := 0 TO N DO
    FOR C := 0 TO N DO
      IF (R = 0) OR (C = 0) THEN Grid[R, C] := 1
      ELSE Grid[R, C] := Grid[R - 1, C] + Grid[R, C - 1];
  WRITELN(Grid[N, N]:20, Choose(2 * N, N):20, Choose(60, 30):20)
END.
