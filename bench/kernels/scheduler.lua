-- A scheduler of tasks: a clock, a sampler that fills a queue, a logger that empties it, and an alarm.
local rounds = tonumber((...))
local coroutine = require "coroutine"
local wrap, yield = coroutine.wrap, coroutine.yield
local room = 16

local queue, now, head, tail, level, alarms, seed, sum, running = {}, 0, 0, 0, 0, 0, 1, 0, true

local function clock()
  while now < rounds * 1000 do
    now = now + 1
    yield()
  end
  print((sum + alarms) % 1000003)
  running = false
end

local function sampler()
  local due = 0
  while true do
    due = due + 2
    while now < due do yield() end
    for _ = 1, 4 do
      seed = (seed * 25173 + 13849) % 65536
      queue[tail % room + 1] = seed % 1009
      tail = tail + 1
    end
  end
end

local function logger()
  while true do
    while tail - head < 8 do yield() end
    while head < tail do
      level = (level * 7 + queue[head % room + 1]) % 1009
      head = head + 1
      sum = (sum * 31 + level) % 1000003
    end
  end
end

local function alarm()
  while true do
    while level <= 800 do yield() end
    alarms = alarms + 1
    while level >= 200 do yield() end
  end
end

local tasks = { wrap(clock), wrap(sampler), wrap(logger), wrap(alarm) }
while running do
  for i = 1, #tasks do tasks[i]() end
end
