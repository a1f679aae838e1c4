# Runs scripts of calls on Ruby's CSV::Row and CSV::Table. Reads them as JSON, and prints what each call gave and left.
# test/table/calls.ts is the same thing for rowfeed.
require "csv"
require "json"

MODES = { "row" => :by_row!, "col" => :by_col!, "colOrRow" => :by_col_or_row! }.freeze
RENAMED = {
  "get" => :[], "length" => :size, "isEmpty" => :empty?, "isHeaderRow" => :header_row?, "isFieldRow" => :field_row?,
  "has" => :has_key?, "hasField" => :field?, "indexOf" => :index, "equals" => :==, "clone" => :dup, "toArray" => :to_a,
  "valuesAt" => :values_at, "byRow" => :by_row, "byCol" => :by_col, "byColOrRow" => :by_col_or_row
}.freeze
CSV_OPTIONS = {
  "separator" => :col_sep, "quote" => :quote_char, "lineEnd" => :row_sep, "forceQuotes" => :force_quotes,
  "writeHeaders" => :write_headers, "skipBlankLines" => :skip_blanks
}.freeze

def decode(value, objects)
  return value.map { |item| decode(item, objects) } if value.is_a?(Array)
  return value unless value.is_a?(Hash)
  return objects.fetch(value["$object"]) if value.key?("$object")
  return Range.new(*value["$range"]) if value.key?("$range")

  value.dup
end

def encode(value)
  case value
  when CSV::Row then { pairs: encode(value.to_a), isHeaderRow: value.header_row? }
  when CSV::Table then { rows: encode(value.by_row.each.to_a), headers: value.headers, mode: mode_of(value) }
  when Array then value.map { |item| encode(item) }
  else value
  end
end

def mode_of(table) = table.mode == :col_or_row ? "colOrRow" : table.mode.to_s

def csv_options(options) = (options || {}).transform_keys { |name| CSV_OPTIONS.fetch(name) }

# The method came after version 3.2.2 of the csv gem, which Debian 12 has.
def deconstruct_keys(row, keys)
  row.respond_to?(:deconstruct_keys) ? row.deconstruct_keys(keys) : keys.zip(keys.map { |key| row.field(key) }).to_h
end

def perform(target, method, args)
  case method
  when "newRow" then CSV::Row.new(*args)
  when "newTable" then CSV::Table.new(args[0], headers: args.dig(1, "headers")&.dup)
  when "parse" then CSV.parse(args[0], headers: true, **csv_options(args[1]))
  when "set" then target.tap { target.send(:[]=, args[0], *args[2..], args[1]) }
  when "setMode" then target.send(MODES.fetch(args[0]))
  when "mode" then mode_of(target)
  when "iterate" then target.each.to_a
  when "fetchWith" then target.fetch(args[0]) { |header| [header] }
  when "deleteIf" then target.delete_if { |item| item.to_a.flatten.include?(args[0]) }
  when "toObject" then args.empty? ? target.to_h.except(nil) : deconstruct_keys(target, args[0])
  when "toCsv" then target.to_csv(**csv_options(args[0]))
  else target.send(RENAMED.fetch(method, method), *args)
  end
end

def run(script)
  objects = []
  script.map do |call|
    begin
      result = perform(call["on"] && objects.fetch(call["on"]), call["method"], decode(call["args"], objects))
      made = result.is_a?(CSV::Row) || result.is_a?(CSV::Table)
      objects << result if made && objects.none? { |object| object.equal?(result) }
      outcome = { result: encode(result) }
    rescue StandardError
      outcome = { failed: true }
    end
    JSON.generate(outcome.merge(objects: encode(objects)))
  end
end

scripts = JSON.parse($stdin.read.force_encoding("UTF-8"))
scripts.each { |script| puts "[#{run(script).join(",")}]" }
