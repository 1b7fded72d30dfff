import {UserManager, WebStorageStateStore} from "oidc-client-ts";

export const issuer: string = import.meta.env.VITE_ISSUER ?? "http://localhost:8080";

export const userManager = new UserManager({
  authority: issuer,
  client_id: "spa",
  redirect_uri: `${location.origin}/`,
  post_logout_redirect_uri: `${location.origin}/`,
  scope: "openid profile email",
  // Every tab shares one sign-in. The default, sessionStorage, gives each its own.
  userStore: new WebStorageStateStore({store: localStorage}),
});

// When another tab signs in, refreshes or signs out, this one follows.
addEventListener("storage", async (event) => {
  if (!event.key?.startsWith("oidc.user:")) return;
  const user = await userManager.getUser();
  await (user ? userManager.events.load(user) : userManager.events.unload());
});

export type Me = {id: string; email: string; roles: string[]};

/** Calls a guarded route. It gives null if Latchkey refuses the token. */
export async function fetchMe(accessToken: string): Promise<Me | null> {
  const response = await fetch(`${issuer}/apis/v1/auth/me`, {headers: {Authorization: `Bearer ${accessToken}`}});
  if (response.status === 401) return null;
  const body = await response.json();
  if (!response.ok) throw new Error(body.error);
  return body.user;
}
