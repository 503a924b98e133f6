-- For wrk: posts the file named by the first argument, if there is one, and ends on a line of JSON.
-- Nothing here runs for each request, so wrk keeps its full speed.
local threads = {}
statuses = {}

function read_file(path)
   local file = assert(io.open(path, "rb"))
   local bytes = file:read("*a")
   file:close()
   return bytes
end

function setup(thread)
   table.insert(threads, thread)
end

function init(arguments)
   if arguments[1] then
      wrk.method, wrk.body = "POST", read_file(arguments[1])
   end
end

function done(summary)
   local counts, errors = {}, summary.errors
   for status, count in pairs(threads[1]:get("statuses")) do
      table.insert(counts, string.format('"%s": %d', status, count))
   end
   -- Where statuses are not counted, a refusal is an error.
   local refused = #counts == 0 and errors.status or 0
   print(string.format('{"rate": %f, "errors": %d, "statuses": {%s}}',
      summary.requests / summary.duration * 1e6,
      errors.connect + errors.read + errors.write + errors.timeout + refused,
      table.concat(counts, ", ")))
end
