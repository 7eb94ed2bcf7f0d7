package dev.countersign.engine.rego.builtins;

import java.time.ZonedDateTime;

/** Writes a time in a layout of Go. */
final class TimeFormatter {
    private TimeFormatter() {}

    static String format(ZonedDateTime time, TimeLayout layout) {
        StringBuilder out = new StringBuilder();
        for (TimeLayout.Field field : layout.fields()) {
            out.append(field.lead())
                    .append(field.isFraction() ? fraction(time.getNano(), field.code()) : field(time, field.code()));
        }
        return out.append(layout.ending()).toString();
    }

    private static String field(ZonedDateTime time, String code) {
        return switch (code) {
            case "2006" -> number(time.getYear(), code);
            case "06" -> number(time.getYear() % 100, code);
            case "January" -> TimeLayout.MONTHS.get(time.getMonthValue() - 1);
            case "Jan" -> field(time, "January").substring(0, 3);
            case "1", "01" -> number(time.getMonthValue(), code);
            case "Monday" -> TimeLayout.WEEKDAYS.get(time.getDayOfWeek().getValue() - 1);
            case "Mon" -> field(time, "Monday").substring(0, 3);
            case "2", "02", "_2" -> number(time.getDayOfMonth(), code);
            case "002", "__2" -> number(time.getDayOfYear(), code);
            case "15" -> number(time.getHour(), code);
            case "3", "03" -> number((time.getHour() + 11) % 12 + 1, code);
            case "4", "04" -> number(time.getMinute(), code);
            case "5", "05" -> number(time.getSecond(), code);
            case "PM" -> time.getHour() < 12 ? "AM" : "PM";
            case "pm" -> time.getHour() < 12 ? "am" : "pm";
            case "MST" -> TimeZones.abbreviation(time);
            default -> offset(time.getOffset().getTotalSeconds(), code);
        };
    }

    /** As wide as its code. */
    private static String number(int value, String code) {
        String digits = Integer.toString(value);
        return (code.startsWith("_") ? " " : "0").repeat(Math.max(0, code.length() - digits.length())) + digits;
    }

    private static String offset(int seconds, String code) {
        if (seconds == 0 && code.startsWith("Z")) {
            return "Z";
        }
        int size = Math.abs(seconds);
        String colon = code.contains(":") ? ":" : "";
        String whole = (seconds < 0 ? "-" : "+")
                + String.join(colon, number(size / 3600, "07"), number(size / 60 % 60, "00"), number(size % 60, "00"));
        return whole.substring(0, code.length());
    }

    private static String fraction(int nanoseconds, String code) {
        String whole = code.charAt(0) + number(nanoseconds, "000000000");
        String cut = whole.substring(0, Math.min(code.length(), whole.length()));
        return code.endsWith("9") ? cut.replaceFirst("[.,]?0*$", "") : cut;
    }
}
