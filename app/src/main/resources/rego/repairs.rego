# Stands in for those of Wasm's built-ins that would otherwise answer unlike OPA on what a change's author can choose.
package countersign.repairs

import rego.v1

# Wasm joins a set in no particular order.
repaired_concat(separator, items) := concat(separator, sort(items)) if is_set(items)

repaired_concat(separator, items) := concat(separator, items) if not is_set(items)

# Wasm makes a regex of a glob, leaves these signs their meaning there, and lets no "**" pass a line break.
# So each is traded for a character of the private use area, on both sides.
repaired_glob_match(pattern, delimiters, text) := true if {
	overlaps(pattern, delimiters, text)
} else := glob.match(plain(pattern), plain_delimiters(delimiters), plain(text))

# In OPA the two ends of "db/**/a.sql" may share their slash, so that it matches "db/a.sql".
overlaps(pattern, delimiters, text) if {
	some wildcard in {"**"} | {"*" | is_null(delimiters)}
	[start, end] := split(pattern, wildcard)
	not special(concat("", [start, end]))
	startswith(text, start)
	endswith(text, end)
}

special(text) if {
	some sign in ["*", "?", "[", "{", "\\"]
	contains(text, sign)
}

plain_delimiters(delimiters) := null if is_null(delimiters)

plain_delimiters(delimiters) := [plain(each) | some each in delimiters] if is_array(delimiters)

plain(text) := strings.replace_n(
	{"\n": "\ue000", "+": "\ue001", "(": "\ue002", ")": "\ue003", "|": "\ue004", "^": "\ue005", "$": "\ue006"},
	strings.replace_n(
		{"\ue000": "\ufffd", "\ue001": "\ufffd", "\ue002": "\ufffd", "\ue003": "\ufffd", "\ue004": "\ufffd", "\ue005": "\ufffd", "\ue006": "\ufffd"},
		text,
	),
)
