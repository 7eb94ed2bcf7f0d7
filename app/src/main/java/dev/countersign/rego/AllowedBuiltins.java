package dev.countersign.rego;

import dev.countersign.engine.rego.builtins.Builtins;
import java.util.Set;

/** The built-in functions that a policy may call: those that OPA's Wasm has, and ours. All are pure. */
final class AllowedBuiltins {
    static final Set<String> IN_WASM = Set.of("""
            abs all and any array.concat array.flatten array.reverse array.slice assign base64.decode base64.encode
            base64.is_valid base64url.decode base64url.encode bits.and bits.lsh bits.negate bits.or bits.rsh bits.xor
            ceil concat contains count div endswith eq equal floor format_int glob.match graph.reachable gt gte
            indexof internal.member_2 internal.member_3 internal.print internal.template_string intersection is_array
            is_boolean is_null is_number is_object is_set is_string json.filter json.is_valid json.marshal json.remove
            json.unmarshal lower lt lte max min minus mul neq net.cidr_contains net.cidr_intersects net.cidr_overlap
            numbers.range object.filter object.get object.keys object.remove object.union object.union_n or plus print
            product re_match regex.find_all_string_submatch_n regex.is_valid regex.match rego.metadata.chain
            rego.metadata.rule rem replace round set_diff sort split startswith strings.replace_n strings.reverse
            substring sum to_number trim trim_left trim_prefix trim_right trim_space trim_suffix type_name union upper
            walk
            """.strip().split("\\s+"));

    private AllowedBuiltins() {}

    static boolean has(String name) {
        return IN_WASM.contains(name) || Builtins.ALL.containsKey(name);
    }
}
