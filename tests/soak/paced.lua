-- For wrk: posts files in turn, pausing between requests, and counts the statuses.
-- Arguments: the mean pause in milliseconds, then the files.
dofile("flat_out.lua")
local requests, sent, pause = {}, 0, 0

function init(arguments)
   pause = tonumber(arguments[1])
   for position = 2, #arguments do
      table.insert(requests, wrk.format("POST", nil, nil, read_file(arguments[position])))
   end
end

function delay()
   return math.random(0, 2 * pause)
end

function request()
   sent = sent + 1
   return requests[sent % #requests + 1]
end

function response(status)
   local key = tostring(status)
   statuses[key] = (statuses[key] or 0) + 1
end
