// Prints a line for each of graphql-http's audits. Takes the folder of that package's modules, and the endpoint.
import {pathToFileURL} from 'node:url';

const [modules, url] = process.argv.slice(2);
const {auditServer} = await import(pathToFileURL(`${modules}/audits/server.mjs`));

const withToken = (address, request = {}) =>
  fetch(address, {...request, headers: {...request.headers, authorization: `Bearer ${process.env.TOKEN}`}});

for (const audit of await auditServer({url, fetchFn: withToken})) {
  console.log(`${audit.status} ${audit.name} ${audit.reason ?? ''}`);
}
