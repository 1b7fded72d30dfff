import {ErrorResponse, type User} from "oidc-client-ts";
import {useEffect, useState} from "react";
import {useAuth} from "react-oidc-context";
import {fetchMe, issuer, userManager, type Me} from "./latchkey";

export function App() {
  const auth = useAuth();
  if (auth.user) return <Account user={auth.user} />;
  if (auth.isLoading) return <p className="quiet">One moment…</p>;
  return (
    <>
      <h1>Example SPA</h1>
      <p className="quiet">You are signed out. Latchkey asks for the password, second factor or passkey, and sends you back here.</p>
      {auth.error && <p role="alert">{auth.error.message}</p>}
      <nav>
        <button className="primary" onClick={() => auth.signinRedirect()}>Sign in</button>
      </nav>
    </>
  );
}

function Account({user}: {user: User}) {
  const auth = useAuth();
  const [me, setMe] = useState<Me>();
  const [problem, setProblem] = useState("");
  const report = (error: Error) => setProblem(error.message);

  useEffect(() => {
    let current = true;
    fetchMe(user.access_token).then((answer) => {
      if (!current) return;
      // The library refreshes a token before it expires, but not one that expired while every tab was closed.
      if (!answer) return user.expired ? refresh() : userManager.removeUser();
      setMe(answer);
      setProblem("");
    }).catch(report);
    return () => void (current = false);
  }, [user.access_token]);

  return (
    <>
      <h1>Hello, {user.profile.name ?? user.profile.email}</h1>
      <p className="quiet">Open a second tab, then reload, refresh the token or sign out in either.</p>
      {(problem || auth.error) && <p role="alert">{problem || auth.error?.message}</p>}
      <section>
        <h2><code>GET /apis/v1/auth/me</code></h2>
        <dl>
          <dt>Address</dt><dd>{me?.email ?? "…"}</dd>
          <dt>Roles</dt><dd>{me?.roles.join(", ") ?? "…"}</dd>
        </dl>
      </section>
      <section>
        <h2>Tokens</h2>
        <dl>
          <dt>Access token</dt><dd><code>…{user.access_token.slice(-12)}</code></dd>
          <dt>Expires at</dt><dd>{new Date(user.expires_at! * 1000).toLocaleTimeString()}</dd>
        </dl>
      </section>
      <nav>
        <button onClick={() => refresh().catch(report)}>Refresh token</button>
        <button onClick={() => auth.signoutRedirect()}>Sign out</button>
        <a href={`${issuer}/account/`}>Your account</a>
      </nav>
    </>
  );
}

/** Gets new tokens, or forgets the user if the sign-in has ended at Latchkey. */
async function refresh() {
  try {
    await userManager.signinSilent();
  } catch (error) {
    if (!(error instanceof ErrorResponse && error.error === "invalid_grant")) throw error;
    await userManager.removeUser();
  }
}
