const endpoint = new URL('graphql', location.href).href;

// One fetcher for each set of headers, since a WebSocket takes its token when it connects.
let last = {};
function fetcher(request, options) {
  const headers = JSON.stringify(options?.headers ?? {});
  if (headers !== last.headers) {
    const send = GraphiQL.createFetcher({
      url: endpoint,
      enableIncrementalDelivery: false,
      subscriptionUrl: endpoint.replace(/^http/, 'ws'),
      wsConnectionParams: options?.headers,
    });
    last = {headers, send};
  }
  return last.send(request, options);
}

ReactDOM.createRoot(document.getElementById('graphiql')).render(
  React.createElement(GraphiQL, {
    fetcher,
    defaultEditorToolsVisibility: 'headers',
    defaultHeaders: JSON.stringify({Authorization: 'Bearer TOKEN'}, null, 2),
    defaultQuery: '# Put your access token under Headers, and then fetch the schema again.\n{\n  currentUser { username }\n}\n',
  }),
);
