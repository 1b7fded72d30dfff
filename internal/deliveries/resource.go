package deliveries

import (
	"strings"

	"github.com/latchkey/latchkey/modules/kit"
)

// mayKnow reports whether a viewer could learn the ids of a type of resource elsewhere.
// Reading a log of deliveries must not become a way to list a tenant's users, or the server's tenants.
func mayKnow(viewer *kit.Principal, resourceType string) bool {
	if strings.HasPrefix(resourceType, "user") {
		resourceType = "user"
	}
	return viewer.Can("audit.read") || viewer.Can(resourceType+".read") || viewer.Can(resourceType+".list") ||
		resourceType == "invitation" && viewer.Can("user.invite")
}
