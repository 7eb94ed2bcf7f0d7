package dev.countersign.platform.http;

import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A CIDR range. IPv4 lives in its IPv6-mapped block, so that both spellings of an address compare alike. */
record AddressRange(BigInteger network, int hostBits) {
    private static final String OCTET = "(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
    private static final Pattern SYNTAX =
            Pattern.compile("((?:" + OCTET + "\\.){3}" + OCTET + "|[0-9a-f]*:[0-9a-f:.]+)(?:/(\\d{1,3}))?");
    private static final BigInteger IPV4_BLOCK = BigInteger.valueOf(0xffffL << 32);

    /** Empty unless the text is an address or a range. Never asks DNS. */
    static Optional<AddressRange> parse(String text) {
        Matcher parts = SYNTAX.matcher(text);
        if (!parts.matches()) {
            return Optional.empty();
        }
        boolean ipv6 = text.contains(":");
        int hostBits = parts.group(2) == null ? 0 : (ipv6 ? 128 : 32) - Integer.parseInt(parts.group(2));
        try {
            InetAddress first = InetAddress.getAllByName(ipv6 ? "[" + parts.group(1) + "]" : parts.group(1))[0];
            return hostBits < 0 ? Optional.empty() : Optional.of(new AddressRange(number(first), hostBits));
        } catch (UnknownHostException notAnAddress) {
            return Optional.empty();
        }
    }

    static List<AddressRange> of(String... ranges) {
        return Stream.of(ranges).map(range -> parse(range).orElseThrow()).toList();
    }

    static BigInteger number(InetAddress address) {
        BigInteger number = new BigInteger(1, address.getAddress());
        return address.getAddress().length == 4 ? asIpv4(number) : number;
    }

    /** The IPv4 address in the last 32 bits. */
    static BigInteger asIpv4(BigInteger address) {
        return IPV4_BLOCK.or(BigInteger.valueOf(address.longValue() & 0xffffffffL));
    }

    boolean contains(BigInteger address) {
        return address.shiftRight(hostBits).equals(network.shiftRight(hostBits));
    }
}
