package dev.countersign.web;

import dev.countersign.access.Open;
import org.springframework.core.io.ClassPathResource;
import org.springframework.http.CacheControl;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.servlet.config.annotation.ResourceHandlerRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** Serves GraphiQL from the jar. Spring's own page would load it from elsewhere. */
@Controller
class GraphiQl implements WebMvcConfigurer {
    /** Its editor sets styles on elements, and its style sheet holds its fonts. */
    private static final String POLICY =
            "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; font-src data:; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    @GetMapping("/graphiql")
    @Open(because = "the page holds no data, and sends the token that is typed into it")
    ResponseEntity<ClassPathResource> page() {
        return ResponseEntity.ok()
                .contentType(MediaType.TEXT_HTML)
                .header("Content-Security-Policy", POLICY)
                .body(new ClassPathResource("web/graphiql.html"));
    }

    @Override
    public void addResourceHandlers(ResourceHandlerRegistry registry) {
        registry.addResourceHandler("/assets/**")
                .addResourceLocations(
                        "classpath:/web/assets/",
                        "classpath:/META-INF/resources/_static/",
                        "classpath:/META-INF/resources/webjars/")
                .setCacheControl(CacheControl.noCache());
    }
}
