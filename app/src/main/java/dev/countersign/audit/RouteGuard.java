package dev.countersign.audit;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.access.Requires;
import dev.countersign.platform.ForbiddenException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.stereotype.Component;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.DispatcherServlet;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.util.UriComponentsBuilder;

/** What {@link FieldGuard} is to GraphQL fields, for the other routes. */
@Component
class RouteGuard implements HandlerInterceptor, WebMvcConfigurer {
    private final Refusals refusals;

    RouteGuard(Refusals refusals) {
        this.refusals = refusals;
    }

    @Override
    public void addInterceptors(InterceptorRegistry registry) {
        registry.addInterceptor(this);
    }

    @Override
    public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler) {
        declared(handler).ifPresent(permission -> {
            try {
                Authorizer.requireUsable(caller(), permission);
            } catch (ForbiddenException e) {
                note(request, permission, e);
                throw e;
            }
        });
        return true;
    }

    /** The fault has been turned into an answer by now, and is left in the request. */
    @Override
    public void afterCompletion(
            HttpServletRequest request, HttpServletResponse response, Object handler, @Nullable Exception unhandled) {
        if (request.getAttribute(DispatcherServlet.EXCEPTION_ATTRIBUTE) instanceof Throwable fault) {
            declared(handler).ifPresent(permission -> note(request, permission, fault));
        }
    }

    private void note(HttpServletRequest request, Permission permission, Throwable fault) {
        // From the raw query, since the servlet's own parameters would swallow a body sent as a form.
        String project = UriComponentsBuilder.newInstance()
                .query(request.getQueryString())
                .build()
                .getQueryParams()
                .getFirst("project");
        refusals.note(
                caller(),
                request.getMethod() + " " + request.getServletPath(),
                permission,
                requireNonNullElse(project, "").replaceAll("(?i)%2F", "/"),
                fault);
    }

    private static Optional<Permission> declared(Object handler) {
        return handler instanceof HandlerMethod method
                ? Optional.ofNullable(method.getMethodAnnotation(Requires.class))
                        .map(Requires::value)
                : Optional.empty();
    }

    private static Caller caller() {
        return (Caller)
                requireNonNull(requireNonNull(SecurityContextHolder.getContext().getAuthentication())
                        .getPrincipal());
    }
}
