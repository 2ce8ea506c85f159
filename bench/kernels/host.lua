-- Host calls: reads eight sensors and drives eight outputs, through functions written in C.
local rounds = tonumber((...))
local board = require "board"
local sample, drive = board.sample, board.drive

local sum = 0
for _ = 1, rounds do
  for _ = 1, 100 do
    for channel = 0, 7 do
      local level = sample(channel)
      if level > 500 then drive(channel, level - 500) end
      sum = (sum + level) % 1000003
    end
  end
end
print(sum)
