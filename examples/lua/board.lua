-- Simulates the firmware that `examples/firmware.pp` declares.

local pm = require "pmachine"

local STORE_BYTES = 1024

---Starts the script at `path` on a new board, in no more STORE than the board has.
---@param path string
return function(path)
  local program = pm.open(path)
  local bytes = 4 * assert(program:store_bound())
  assert(bytes <= STORE_BYTES, path .. " needs " .. bytes .. " bytes of STORE")

  local board = {millivolts = 0, milliamps = 0, store_bytes = bytes}
  local incoming, taken = "", 0
  local firmware = {
    serial_read = function()
      taken = taken + 1
      return incoming:byte(taken) or -1
    end,
    serial_write = function(sent) board.sent = string.char((table.unpack or unpack)(sent)) end,
    millivolts = function() return board.millivolts end,
    milliamps = function() return board.milliamps end,
    publish = function(message) board.report = message end,
  }
  local imports = {}
  for _, import in ipairs(program:imports()) do imports[import.name] = firmware[import.name] end
  board.vm = pm.new(program, {imports = imports})
  assert(board.vm:run() == "done")

  ---Gives bytes to the script's serial port.
  ---@param data string
  ---@return string? sent What the script wrote back.
  ---@return string? report The last that it published.
  function board.receive(data)
    incoming, taken, board.sent, board.report = data, 0, nil, nil
    board.vm:call("receive")
    return board.sent, board.report
  end

  return board
end
