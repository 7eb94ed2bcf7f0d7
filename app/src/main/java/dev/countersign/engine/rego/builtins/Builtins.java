package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.rego.RegoValue;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** All that we supply. */
public final class Builtins {
    /** By the name that Rego calls each. */
    public static final Map<String, Builtin> ALL = Map.ofEntries(
            builtin("base64url.encode_no_pad", Codecs::base64UrlWithoutPadding),
            builtin("crypto.md5", arguments -> Codecs.digest("MD5", arguments)),
            builtin("crypto.sha1", arguments -> Codecs.digest("SHA-1", arguments)),
            builtin("crypto.sha256", arguments -> Codecs.digest("SHA-256", arguments)),
            builtin("glob.quote_meta", RegexFunctions::quoteGlob),
            builtin("hex.decode", Codecs::hexDecode),
            builtin("hex.encode", Codecs::hexEncode),
            builtin("indexof_n", Substrings::indexes),
            builtin("json.patch", JsonPatch::call),
            builtin("net.cidr_is_valid", Cidr::isValid),
            builtin("numbers.range_step", Quantities::rangeStep),
            builtin("object.subset", ObjectSubset::call),
            builtin("regex.find_n", RegexFunctions::find),
            builtin("regex.replace", RegexFunctions::replace),
            builtin("regex.split", RegexFunctions::split),
            builtin("regex.template_match", RegexFunctions::templateMatch),
            builtin("semver.compare", Semver::compare),
            builtin("semver.is_valid", Semver::isValid),
            builtin("sprintf", Sprintf::call),
            builtin("strings.any_prefix_match", Substrings::anyPrefixMatch),
            builtin("strings.any_suffix_match", Substrings::anySuffixMatch),
            builtin("strings.count", Substrings::count),
            builtin("time.add_date", Times::addDate),
            builtin("time.clock", Times::clock),
            builtin("time.date", Times::date),
            builtin("time.diff", Times::diff),
            builtin("time.format", Times::format),
            builtin("time.parse_duration_ns", Durations::parse),
            builtin("time.parse_ns", Times::parse),
            builtin("time.parse_rfc3339_ns", Times::parseRfc3339),
            builtin("time.weekday", Times::weekday),
            builtin("units.parse_bytes", Quantities::parseBytes),
            builtin("urlquery.decode", Codecs::queryDecode),
            builtin("urlquery.encode", Codecs::queryEncode));

    private Builtins() {}

    private static Map.Entry<String, Builtin> builtin(String name, Function<List<RegoValue>, RegoValue> function) {
        return Map.entry(name, arguments -> {
            try {
                return Optional.of(function.apply(arguments));
            } catch (Undefined e) {
                return Optional.empty();
            } catch (BuiltinLimitException e) {
                throw new BuiltinLimitException("Its call of " + name + " cannot be answered. " + e.getMessage());
            }
        });
    }
}
