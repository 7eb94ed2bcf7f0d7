package dev.countersign.web.pages;

import dev.countersign.access.Open;
import dev.countersign.organizations.PageAddresses;
import dev.countersign.platform.PublicUrl;
import java.util.Locale;
import java.util.Map;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;

/** The server's own address, which asks for an organization. */
@Controller
class FrontDoor {
    private final PublicUrl publicUrl;

    FrontDoor(PublicUrl publicUrl) {
        this.publicUrl = publicUrl;
    }

    @GetMapping("/")
    @Open(because = "it knows no organization")
    ModelAndView ask(@RequestParam(defaultValue = "") String organization) {
        String prefix = publicUrl.of("").getRawPath();
        String slug = organization.strip().toLowerCase(Locale.ROOT);
        return slug.matches(VisitFilter.SLUG)
                ? Visit.seeOther(prefix + PageAddresses.ROOT + slug)
                : new ModelAndView("front-door", Map.of("assets", prefix + "/assets", "organization", organization));
    }
}
