// Package company is the contract between the modules for company sign-in.
//
// The sso module owns connections and decides which account a [Person] gets. It is the [Hub] to which saml,
// ldap and scim attach. The oauth module is its [Broker], which takes a browser to an identity provider and
// back, and stores identities under the provider name "sso:" followed by the connection's key.
package company
